"""An analysis of runs or of a campaign, as an address asks for it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import QueryDict
from django.urls import reverse

from archive.progress import Progress
from archive.references import Reference
from archive.releases.contents import Contents
from archive.stored import CAMPAIGN_JSON, StoredCampaign, StoredRun
from formats.fields.field import VALID_VECTORS
from formats.findings import RefusalError, error
from formats.model import Model
from portal import storage
from portal.access import Permit
from portal.explore.orders import Order, Recipe
from portal.explore.parameters import as_query, read_query
from portal.explore.subjects import Extent, live_run, pinned
from reporting import catalogue
from reporting.analysis import Analysis
from reporting.cache import key
from reporting.engine import Evaluation, evaluate
from reporting.targets import BudgetTarget, CampaignTarget, Repeats, RunTarget, Target

RECORD = "record"
"""The part that is not a figure. Those are called ``NAME.svg`` or ``NAME.png``."""

FILE = "file "
"""Begins the name of a part that is one of the record's files."""

WITH = "with"
NARROW = ".narrow"
"""After the name of a figure, it asks for the drawing that suits a phone."""
MOST_TOGETHER = 100

_FEW = 10
"""A count that is raised past this, as of resamples or trials, multiplies the work."""


class Evaluating(Recipe):
    analysis: str
    references: tuple[str, ...]
    """With their versions: of one campaign or release, or of one or more runs."""
    parameters: dict[str, Any]

    def make(self, part: str, progress: Progress) -> bytes:
        if part == RECORD:
            progress(0, 0, "Computing")
            return self._evaluation.record.model_dump_json().encode()
        if part.startswith(FILE):
            return self._evaluation.file(part.removeprefix(FILE))
        name, _, ending = part.rpartition(".")
        return self._evaluation.picture(
            name.removesuffix(NARROW),
            "png" if ending == "png" else "svg",
            narrow=name.endswith(NARROW),
        )

    def companions(self, part: str) -> Iterable[str]:
        figures = self._evaluation.record.figures
        return (f"{figure.name}{width}.svg" for width in ("", NARROW) for figure in figures)

    @cached_property
    def _evaluation(self) -> Evaluation:
        return evaluate(self.analysis, self._target(), self.parameters, storage.cache())

    def _target(self) -> Target:
        archive = storage.archive()
        first, *_ = references = [Reference.parse(each) for each in self.references]
        if first.run:
            runs = (archive.run(r.campaign, str(r.run), r.version) for r in references)
            return Repeats(tuple(map(RunTarget.stored, runs)))
        if "budget" not in catalogue.find(self.analysis).takes:
            return CampaignTarget.of(Contents.of(archive, first))
        stored = archive.campaign(first.campaign, first.version)
        inputs = {str(first): {CAMPAIGN_JSON: stored.files[CAMPAIGN_JSON].sha512}}
        return BudgetTarget(str(first), inputs, stored.description.results, lambda found: found)


@dataclass(frozen=True)
class Question:
    order: Order
    route: str
    """The API's name for it; with ``-figure`` added, for its figures."""
    arguments: tuple[str, ...]
    query: str

    @property
    def url(self) -> str:
        return reverse(self.route, args=self.arguments) + self.query

    def figure_url(self, name: str, ending: str) -> str:
        return reverse(f"{self.route}-figure", args=[*self.arguments, name, ending]) + self.query

    def file_url(self, name: str) -> str:
        return reverse(f"{self.route}-file", args=[*self.arguments, name]) + self.query


def for_run(run: StoredRun) -> list[Analysis[Any]]:
    """Those of flow fields come first for a field, and not at all for another run."""
    offered = [analysis for analysis in catalogue.analyses() if analysis.takes_runs]
    of_fields = [each for each in offered if each.of_fields and run.manifest.field]
    return of_fields + [each for each in offered if not each.of_fields]


def for_campaigns() -> list[Analysis[Any]]:
    return [each for each in catalogue.analyses() if {"campaign", "budget"} & set(each.takes)]


def of_runs(permit: Permit, run: StoredRun, name: str, query: QueryDict) -> Question:
    analysis = catalogue.find(name)
    if not analysis.takes_runs and analysis in for_campaigns():
        raise _wrong_target(name, "a campaign", reverse("api:campaign", args=[permit.id]))
    parameters = read_query(analysis.parameters, query, besides=[WITH])
    named = [run, *(live_run(permit, other) for other in names_with(query))]
    _, *others = runs = list({each.reference: each for each in named}.values())
    stated = parameters.stated()
    recipe = Evaluating(
        analysis=name, references=tuple(str(each.reference) for each in runs), parameters=stated
    )
    order = Order(
        permit,
        f"{analysis.title} of {run.id}" + (" and its repeats" if others else ""),
        recipe,
        key(recipe.model_dump(), [RunTarget.stored(each).inputs for each in runs]),
        runs=len(runs),
        samples=sum(
            vectors_in(r) if analysis.of_fields else _samples_used(r, stated) for r in runs
        ),
        is_light=lambda: is_light(parameters),
    )
    asked = as_query(stated | {WITH: [pinned(each) for each in others]})
    return Question(order, "api:run-analysis", (permit.id, pinned(run), name), asked)


def of_campaign(permit: Permit, campaign: StoredCampaign, name: str, query: QueryDict) -> Question:
    analysis = catalogue.find(name)
    if analysis.takes_runs and analysis not in for_campaigns():
        raise _wrong_target(name, "a run", reverse("api:campaign", args=[permit.id]) + "/runs/RUN")
    parameters, extent = read_query(analysis.parameters, query), Extent.of(campaign)
    stated = parameters.stated()
    recipe = Evaluating(analysis=name, references=(str(campaign.reference),), parameters=stated)
    order = Order(
        permit,
        f"{analysis.title} of {permit.id}",
        recipe,
        key(recipe.model_dump(), extent.stamp),
        runs=extent.runs,
        samples=extent.samples,
        is_light=lambda: is_light(parameters),
    )
    return Question(order, "api:campaign-analysis", (pinned(campaign), name), as_query(stated))


def names_with(query: QueryDict) -> list[str]:
    """The runs that ``with`` names, repeated or with commas."""
    listed = (name.strip() for text in query.getlist(WITH) for name in text.split(","))
    names = list(dict.fromkeys(filter(None, listed)))
    if len(names) > MOST_TOGETHER:
        raise RefusalError(error("bad-value", f"Name {MOST_TOGETHER} runs at most.", place=WITH))
    return names


def samples_within(run: StoredRun, channels: Sequence[str], window: Sequence[float | None]) -> int:
    """About how many samples these channels, or all, have in `window`."""
    total = 0.0
    for axis in run.manifest.axes:
        first, last = axis.timing.start or 0, axis.timing.end or 0
        start = first if window[0] is None else max(window[0], first)
        end = last if window[1] is None else min(window[1], last)
        share = max(end - start, 0) / (last - first) if last > first and axis.timing.even else 1
        named = [
            c for c in axis.channels if not channels or {c.name, c.original_name} & {*channels}
        ]
        total += axis.timing.samples * share * len(named)
    has_maps = not channels or VALID_VECTORS in channels
    return round(total) + has_maps * vectors_in(run)


def vectors_in(run: StoredRun) -> int:
    """Of all the frames of a flow field; 0 for another run."""
    plane = run.manifest.field
    return run.manifest.axes[0].timing.samples * plane.nodes if plane else 0


def _samples_used(run: StoredRun, stated: dict[str, Any]) -> int:
    channels = [stated["channel"]] if "channel" in stated else []
    return samples_within(run, channels, stated.get("window") or run.manifest.facts.window)


def is_light(parameters: Model) -> bool:
    fields = type(parameters).model_fields
    counts = ((name, value) for name, value in parameters if type(value) is int)
    return all(value <= max(_FEW, fields[name].default or 0) for name, value in counts)


def _wrong_target(name: str, taken: str, address: str) -> RefusalError:
    message = f"{name} takes {taken}. Ask for {address}/analyses/{name}."
    return RefusalError(error("wrong-target", message))
