"""Which analyses a document prints. Every number in it comes from one of them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from archive.ocfl.store import DamageError
from formats.findings import RefusalError, error
from formats.report_spec import AnalysisRequest
from formats.validation import suggestion
from reporting import catalogue
from reporting.cache import Cache
from reporting.documents.options import Kind
from reporting.documents.subject import Subject
from reporting.engine import Evaluation, evaluate
from reporting.record import FigureRecord, Record, TableRecord
from reporting.targets import CampaignTarget, Repeats, RunTarget, Target

_MOST_EXAMPLES = 3


@dataclass(frozen=True)
class Working:
    """An analysis that a document would like to print, and may have to do without."""

    evaluation: Evaluation
    request: AnalysisRequest | None = None
    """Where the author asked for it; then it must have an answer."""
    place: str | None = None
    refusals: list[str] = field(default_factory=list)

    def compute(self) -> Record | None:
        if self.refusals:
            return None
        try:
            record = self.evaluation.record
            self._check_shown(record)
        except DamageError:
            raise
        except RefusalError as refusal:
            if self.place:
                raise _placed(refusal, self.place) from None
            self.refusals.extend(finding.message for finding in refusal.findings)
            return None
        return record

    @property
    def tables(self) -> list[TableRecord]:
        return [table for table in self.evaluation.record.tables if self._shows(table.name)]

    @property
    def figures(self) -> list[FigureRecord]:
        return [figure for figure in self.evaluation.record.figures if self._shows(figure.name)]

    @property
    def runs(self) -> list[str]:
        target = self.evaluation.target
        if isinstance(target, Repeats):
            return [run.name for run in target.runs]
        return [target.name] if isinstance(target, RunTarget) else []

    def _shows(self, name: str) -> bool:
        return not (self.request and self.request.show) or name in self.request.show

    def _check_shown(self, record: Record) -> None:
        names = [*(table.name for table in record.tables), *(f.name for f in record.figures)]
        for name in self.request.show if self.request else ():
            if name not in names:
                message = f'There is no table or figure "{name}". {suggestion(name, names)}'
                raise RefusalError(error("no-figure", message))


@dataclass
class Workings:
    subject: Subject
    cache: Cache
    results: Working | None = None
    calibration: Working | None = None
    protocol: Working | None = None
    examples: list[Working] = field(default_factory=list)
    """The channels that the results use, in one run."""
    requested: list[Working] = field(default_factory=list)
    summaries: dict[str, Working] = field(default_factory=dict)
    """By run."""
    quality: Working | None = None

    def __iter__(self) -> Iterator[Working]:
        yield from filter(None, (self.results, self.calibration, self.protocol, self.quality))
        yield from (*self.examples, *self.requested, *self.summaries.values())

    def plan(self, kind: Kind, *, run_pages: bool) -> None:
        """Nothing is computed yet."""
        planners: dict[Kind, Callable[[], None]] = {
            "report": lambda: self._plan_report(run_pages),
            "run-sheet": self._plan_run_sheet,
        }
        if kind in planners:
            planners[kind]()

    def plan_results(self) -> None:
        if self.subject.description.results:
            self.results = self._working("results", self.subject.campaign)

    def _plan_report(self, run_pages: bool) -> None:
        campaign, description = self.subject.campaign, self.subject.description
        self.plan_results()
        if description.calibrations:
            self.calibration = self._working("calibration", campaign)
        if campaign.runs:
            self.protocol = self._working("protocol", campaign)
        self.examples = list(self._examples())
        for index, request in enumerate(description.report.analyses):
            self.requested += self._requested(request, f"report.analyses.{index}")
        if run_pages or not description.results:
            runs = (run for run in campaign.runs if run_pages or not run.facts.exclude)
            self.summaries = {run.name: self._working("summary", run) for run in runs}

    def _plan_run_sheet(self) -> None:
        (run,) = map(RunTarget.stored, self.subject.runs)
        if run.name not in self.subject.grouping.left_out:
            self.plan_results()
        self.summaries = {run.name: self._working("summary", run)}
        self.quality = self._working("quality", run)

    def _examples(self) -> Iterator[Working]:
        groups, results = self.subject.grouping.groups, self.subject.description.results
        if not groups:
            return
        typical = groups[len(groups) // 2].runs[0]
        run = next(run for run in self.subject.campaign.runs if run.name == typical)
        used = (given.channel for result in results.values() for given in result.inputs.values())
        for channel in list(dict.fromkeys(filter(None, used)))[:_MOST_EXAMPLES]:
            yield self._working("summary", run, {"channel": channel})

    def _requested(self, request: AnalysisRequest, place: str) -> list[Working]:
        try:
            targets = _targets(request, self.subject.campaign)
            found = [evaluate(request.analysis, t, request.parameters, self.cache) for t in targets]
        except RefusalError as refusal:
            raise _placed(refusal, place) from None
        return [Working(evaluation, request, place) for evaluation in found]

    def _working(
        self, name: str, target: Target, parameters: Mapping[str, Any] | None = None
    ) -> Working:
        return Working(evaluate(name, target, parameters, self.cache))


def _targets(request: AnalysisRequest, campaign: CampaignTarget) -> list[Target]:
    """With no run named: the campaign, or else each run that is not excluded."""
    takes = catalogue.find(request.analysis).takes
    runs = {run.name.casefold(): run for run in campaign.runs}
    for name in request.run_ids:
        if name.casefold() not in runs:
            known = [run.name for run in campaign.runs]
            message = f'There is no run "{name}". {suggestion(name, known)}'
            raise RefusalError(error("not-found", message))
    named = tuple(runs[name.casefold()] for name in request.run_ids)
    if named:
        return [Repeats(named)] if "repeats" in takes else list(named)
    if "run" in takes or "repeats" in takes:
        each: list[Target] = [run for run in campaign.runs if not run.facts.exclude]
        return [campaign] if "campaign" in takes else each
    return [campaign]


def _placed(refusal: RefusalError, place: str) -> RefusalError:
    """The fault is the description's, so it names the key and is never a missing page."""
    places = ((f, f"{place}, {f.place}" if f.place else place) for f in refusal.findings)
    return RefusalError(*(f.model_copy(update={"place": where}) for f, where in places))
