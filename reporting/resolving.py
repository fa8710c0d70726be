"""From what a person names, references and files, to the targets of an analysis."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from archive.archive import Archive
from archive.references import NotFoundError, Reference
from archive.releases.contents import Contents
from formats.findings import RefusalError, error, refuse_errors
from formats.hints import Hints
from formats.reading import is_frame
from reporting.analysis import Analysis
from reporting.targets import BudgetTarget, CampaignTarget, Comparison, Repeats, RunTarget, Target


def resolve(
    analysis: Analysis[Any], names: Sequence[str | Path], archive: Archive, hints: Hints
) -> list[Target]:
    """One target for each evaluation.

    Runs that are named together are one set of repeats, if the analysis has that form. A campaign
    stands for each of its runs in turn, if the analysis takes no campaigns.
    """
    if "comparison" in analysis.takes:
        return [_comparison(analysis, names, archive, hints)]
    targets = [_target(analysis, name, archive, hints) for name in dict.fromkeys(names)]
    runs = tuple(target for target in targets if isinstance(target, RunTarget))
    if "repeats" in analysis.takes and len(runs) == len(targets) > 1:
        return [Repeats(runs)]
    return [each for target in targets for each in _spread(analysis, target)]


def is_on_disk(name: str) -> bool:
    """A folder is a run if it holds frames and no description.

    Any other may be the deposit of the campaign of that name.
    """
    if os.path.isfile(name):  # noqa: PTH113 (it takes any text)
        return True
    if not os.path.isdir(name) or Path(name, "campaign.yaml").exists():  # noqa: PTH112
        return False
    return any(map(is_frame, Path(name).iterdir()))


def _target(analysis: Analysis[Any], name: str | Path, archive: Archive, hints: Hints) -> Target:
    path = Path(name)
    if isinstance(name, Path) or is_on_disk(name):
        is_yaml = path.suffix.lower() in (".yaml", ".yml")
        if is_yaml or ("budget" in analysis.takes and not analysis.takes_runs):
            return BudgetTarget.file(path)
        return RunTarget.file(path, hints)
    try:
        reference = Reference.parse(name)
    except NotFoundError:
        message = "This is neither a file nor a reference such as CAMPAIGN/RUN."
        raise _not_found(name, message) from None
    if not archive.holds(Reference(reference.campaign)):
        message = "There is no such file, and no such campaign in the archive. See tankbook list."
        raise _not_found(name, message)
    if hints.stated():
        message = f"{', '.join(hints.stated())} is for reading files; the archive has its own."
        raise RefusalError(error("wrong-target", message, file=name))
    if reference.run is None:
        return CampaignTarget.of(Contents.of(archive, reference))
    return RunTarget.stored(archive.run(reference.campaign, reference.run, reference.version))


def _not_found(name: str, message: str) -> NotFoundError:
    if os.path.isdir(name):  # noqa: PTH112
        message = "This is a folder. Name the files in it, or ingest it and name its campaign."
    return NotFoundError(error("not-found", message, file=name))


def _comparison(
    analysis: Analysis[Any], names: Sequence[str | Path], archive: Archive, hints: Hints
) -> Comparison:
    """The first name is the experiment's. The files are named from their common folder."""
    paths = [Path(os.path.abspath(name)) for name in names[1:]]  # noqa: PTH100 (links are kept)
    if not paths or os.path.isfile(names[0]):  # noqa: PTH113
        message = f"{analysis.name} takes a CAMPAIGN or CAMPAIGN@1, and then a simulation's files."
        raise RefusalError(error("wrong-target", message))
    reference = Reference.parse(str(names[0]).rstrip("/"))
    if reference.run:
        message = f"Results are those of a whole campaign. Name {reference.campaign}."
        raise RefusalError(error("wrong-target", message, file=str(reference)))
    refuse_errors(
        error("not-found", "There is no such file.", file=str(name))
        for name in names[1:]
        if not os.path.isfile(name)  # noqa: PTH113
    )
    base = os.path.commonpath([path.parent for path in paths])
    files = {path.relative_to(base).as_posix(): path for path in paths}
    return Comparison.of(CampaignTarget.of(Contents.of(archive, reference)), files, hints)


def _spread(analysis: Analysis[Any], target: Target) -> Sequence[Target]:
    if isinstance(target, CampaignTarget) and "campaign" not in analysis.takes:
        return target.runs if analysis.takes_runs and target.runs else [target]
    return [target]
