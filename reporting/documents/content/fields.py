"""The flow fields that a report shows when its author names none."""

from collections.abc import Iterator

from formats.report_spec import AnalysisRequest
from reporting import catalogue, display
from reporting.fields.run import is_uniform
from reporting.targets import CampaignTarget, Repeats, RunTarget

_MOST_PLANES = 12
"""Beyond these, each gets its mean flow alone."""


def unnamed_fields(campaign: CampaignTarget) -> Iterator[tuple[AnalysisRequest, Repeats]]:
    """Runs on one grid with the same conditions are pooled. Uniform flow is no result."""
    if any(
        catalogue.find(each.analysis).of_fields for each in campaign.description.report.analyses
    ):
        return
    planes: dict[str, list[RunTarget]] = {}
    for run in campaign.runs:
        if run.recording.field and not (run.facts.exclude or is_uniform(run.facts)):
            same = repr((run.recording.field.plane, sorted(run.facts.conditions.items())))
            planes.setdefault(same, []).append(run)
    show = ("mean",) if len(planes) > _MOST_PLANES else ()
    for runs in planes.values():
        stated = runs[0].facts.conditions.items()
        at = ", ".join(f"{name} = {display.condition(level)}" for name, level in stated)
        names, title = tuple(run.name for run in runs), f"Flow field at {at}" if at else None
        yield (
            AnalysisRequest(analysis="field", runs=names, title=title, show=show),
            Repeats(tuple(runs)),
        )
