"""Which analyses a document prints. Every number in it comes from one of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from formats.findings import RefusalError, error
from formats.report_spec import AnalysisRequest
from formats.validation import suggestion
from reporting import catalogue
from reporting.cache import Cache
from reporting.documents.content.fields import unnamed_fields
from reporting.documents.options import Kind
from reporting.documents.subject import Subject
from reporting.documents.working import Working, placed
from reporting.engine import evaluate
from reporting.targets import CampaignTarget, Repeats, RunTarget, Target


@dataclass
class Workings:
    subject: Subject
    cache: Cache
    results: Working | None = None
    calibration: Working | None = None
    protocol: Working | None = None
    example: Working | None = None
    """The first channel that the results use, in one run."""
    requested: list[Working] = field(default_factory=list)
    summaries: dict[str, Working] = field(default_factory=dict)
    """By run."""
    flows: dict[str, Working] = field(default_factory=dict)
    """By run, for the pages of those that are flow fields."""
    quality: Working | None = None

    def __iter__(self) -> Iterator[Working]:
        single = (self.results, self.calibration, self.protocol, self.quality, self.example)
        yield from (*filter(None, single), *self.requested)
        yield from (*self.summaries.values(), *self.flows.values())

    def plan(self, kind: Kind, *, run_pages: bool) -> None:
        """Nothing is computed yet."""
        if kind == "report":
            self._plan_report(run_pages)
        elif kind == "run-sheet":
            self._plan_run_sheet()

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
        self.example = self._example()
        for index, request in enumerate(description.report.analyses):
            self.requested += self._requested(request, f"report.analyses.{index}")
        self._plan_fields(campaign)
        if run_pages:
            self._plan_run_pages()
        elif not description.results:
            runs = (run for run in campaign.runs if not (run.facts.exclude or run.recording.field))
            self.summaries = {run.name: self._working("summary", run) for run in runs}

    def _plan_run_pages(self) -> None:
        for run in self.subject.campaign.runs:
            if run.recording.field:
                self.flows[run.name] = self._flow(run)
            else:
                self.summaries[run.name] = self._working("summary", run)

    def _plan_fields(self, campaign: CampaignTarget) -> None:
        for request, runs in unnamed_fields(campaign):
            self.requested.append(Working(evaluate("field", runs, cache=self.cache), request))

    def _plan_run_sheet(self) -> None:
        (run,) = map(RunTarget.stored, self.subject.runs)
        if run.name not in self.subject.grouping.left_out:
            self.plan_results()
        self.summaries = {run.name: self._working("summary", run)}
        self.quality = self._working("quality", run)
        if run.recording.field:
            self.requested.append(self._flow(run))

    def _flow(self, run: RunTarget) -> Working:
        request = AnalysisRequest(analysis="field", show=("quantities", "mean"))
        return Working(evaluate("field", run, cache=self.cache), request)

    def _example(self) -> Working | None:
        groups, results = self.subject.grouping.groups, self.subject.description.results
        used = (given.channel for result in results.values() for given in result.inputs.values())
        channel = next(filter(None, used), None)
        if not (groups and channel):
            return None
        middle = groups[len(groups) // 2].runs[0]
        run = next(run for run in self.subject.campaign.runs if run.name == middle)
        return self._working("summary", run, {"channel": channel})

    def _requested(self, request: AnalysisRequest, place: str) -> list[Working]:
        try:
            targets = _targets(request, self.subject.campaign)
            found = [evaluate(request.analysis, t, request.parameters, self.cache) for t in targets]
        except RefusalError as refusal:
            raise placed(refusal, place) from None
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
