"""From what a person names, references and files, to the targets of an analysis."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from archive.archive import Archive
from archive.references import NotFoundError, Reference
from archive.releases.contents import Contents
from formats.findings import RefusalError, error
from formats.hints import Hints
from reporting.analysis import Analysis
from reporting.targets import BudgetTarget, CampaignTarget, Repeats, RunTarget, Target


def resolve(
    analysis: Analysis[Any], names: Sequence[str | Path], archive: Archive, hints: Hints
) -> list[Target]:
    """One target for each evaluation.

    Runs that are named together are one set of repeats, if the analysis has that form. A campaign
    stands for each of its runs in turn, if the analysis takes no campaigns.
    """
    targets = [_target(analysis, name, archive, hints) for name in dict.fromkeys(names)]
    runs = tuple(target for target in targets if isinstance(target, RunTarget))
    if "repeats" in analysis.takes and len(runs) == len(targets) > 1:
        return [Repeats(runs)]
    return [each for target in targets for each in _spread(analysis, target)]


def _target(analysis: Analysis[Any], name: str | Path, archive: Archive, hints: Hints) -> Target:
    path = Path(name)
    if isinstance(name, Path) or os.path.isfile(path):  # noqa: PTH113 (it takes any text)
        is_yaml = path.suffix.lower() in (".yaml", ".yml")
        if is_yaml or ("budget" in analysis.takes and not analysis.takes_runs):
            return BudgetTarget.file(path)
        return RunTarget.file(path, hints)
    try:
        reference = Reference.parse(name)
    except NotFoundError:
        message = "This is neither a file nor a reference such as CAMPAIGN/RUN."
        raise NotFoundError(error("not-found", message, file=name)) from None
    if not archive.holds(Reference(reference.campaign)):
        message = "There is no such file, and no such campaign in the archive. See tankbook list."
        raise NotFoundError(error("not-found", message, file=name))
    if hints.stated():
        message = f"{', '.join(hints.stated())} is for reading files; the archive has its own."
        raise RefusalError(error("wrong-target", message, file=name))
    if reference.run is None:
        return CampaignTarget.of(Contents.of(archive, reference))
    return RunTarget.stored(archive.run(reference.campaign, reference.run, reference.version))


def _spread(analysis: Analysis[Any], target: Target) -> Sequence[Target]:
    if isinstance(target, CampaignTarget) and "campaign" not in analysis.takes:
        return target.runs if analysis.takes_runs and target.runs else [target]
    return [target]
