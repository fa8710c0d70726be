"""All that a template may ask, which it knows as ``about``."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from archive.stored import StoredRun
from formats.campaign import Attachment
from formats.findings import Finding, warning
from formats.report_spec import TEXT_KEYS
from reporting import display
from reporting.documents.content import data_stream
from reporting.documents.content.equipment import Equipment
from reporting.documents.content.prose import Prose
from reporting.documents.content.reduction import Reduction
from reporting.documents.content.results import ResultPart, result_parts
from reporting.documents.content.run_tables import RunTables
from reporting.documents.layout.diagram import Diagram
from reporting.documents.layout.grid import Grid
from reporting.documents.layout.mathematics import Names
from reporting.documents.layout.pictures import PICTURE_ENDINGS
from reporting.documents.missing import missing_text
from reporting.documents.subject import Subject
from reporting.documents.working import Working
from reporting.documents.workings import Workings
from reporting.planning.matrix import Matrix, make_matrix
from reporting.planning.progress import Progress, compare


@dataclass(frozen=True)
class Context:
    workings: Workings

    @property
    def subject(self) -> Subject:
        return self.workings.subject

    @cached_property
    def prose(self) -> Prose:
        return Prose(self.workings)

    @cached_property
    def runs(self) -> RunTables:
        return RunTables(self.subject)

    @cached_property
    def equipment(self) -> Equipment:
        return Equipment(self.subject)

    @cached_property
    def results(self) -> list[ResultPart]:
        return result_parts(self.workings)

    @cached_property
    def reduction(self) -> Reduction:
        return Reduction(self.subject.description, self.equipment, self.results)

    @cached_property
    def names(self) -> Names:
        results = self.subject.description.results
        inputs = (name for result in results.values() for name in result.inputs)
        conditions = (name for run in self.subject.runs for name in run.manifest.facts.conditions)
        channels = {line.name for line in self.equipment.lines.values()}
        return Names({*results, *inputs} - channels, set(conditions) - channels)

    @cached_property
    def diagrams(self) -> list[Diagram]:
        if self.subject.description.results:
            return data_stream.of_results(self.reduction)
        titles = [working.evaluation.analysis.title for working in self.methods]
        return [data_stream.of_channels(self.equipment, titles)] if self.subject.runs else []

    @property
    def methods(self) -> list[Working]:
        """One for each analysis of the samples, apart from the results and their checks."""
        workings = (*self.workings.summaries.values(), *self.workings.requested)
        return list({w.evaluation.analysis.name: w for w in workings if w.runs}.values())

    @cached_property
    def plan(self) -> tuple[Matrix, Progress] | None:
        plan = self.subject.description.plan
        facts = {run.id: run.manifest.facts for run in self.subject.runs}
        return (make_matrix(plan), compare(plan, facts)) if plan else None

    @property
    def shortfall(self) -> Grid:
        caption = "The planned conditions that have fewer runs than were planned."
        if self.plan is None:
            return Grid(caption, ())
        _, progress = self.plan
        short = replace(progress, conditions=tuple(c for c in progress.conditions if c.to_do))
        return replace(Grid.of(short.table()), caption=caption)

    @cached_property
    def gallery(self) -> list[Attachment]:
        """The attached pictures that neither the cover nor the author's text shows."""
        description = self.subject.description
        shown = {name for _, text in self._texts() for name in self.prose.pictures_in(text)}
        return [
            each
            for each in description.attachments
            if each.file not in {*shown, description.report.cover_image}
            and each.file.lower().endswith(PICTURE_ENDINGS)
            and self.prose.picture(each.file)
        ]

    def results_of(self, run: StoredRun) -> Grid:
        rows = [
            [
                result.title,
                display.quantity(own["value"], result.values["units"], 5),
                str(point["repeats"]),
                point["statement"],
            ]
            for result in self.results
            for point in result.points
            for own in point["runs"]
            if own["run"] == run.id
        ]
        headings = ["Result", "This run", "Repeats", "Mean of the repeats ± U"]
        return Grid.from_rows("The results of the run and of its condition.", headings, rows)

    @cached_property
    def missing(self) -> list[Finding]:
        """All that makes a report a draft."""
        unresolved = (
            warning("unresolved", fault, place=place)
            for place, text in self._texts()
            for fault in self.prose.faults(text)
        )
        description = self.subject.description
        return list(dict.fromkeys([*missing_text(description), *unresolved, *self._lacking()]))

    def _lacking(self) -> Iterator[Finding]:
        description, found = self.subject.description, {result.name for result in self.results}
        if (cover := description.report.cover_image) and not self.prose.picture(cover):
            message = f'No picture "{cover}" is among the attachments. Attach it, as PNG or JPEG.'
            yield warning("unresolved", message, place="report.cover_image")
        if not self.subject.runs:
            yield warning("no-runs", "The campaign has no runs yet.")
        elif lacking := [name for name in description.results if name not in found]:
            yield warning("no-answer", f"No run gives {', '.join(lacking)}.", place="results")

    def _texts(self) -> Iterator[tuple[str, str]]:
        report = self.subject.description.report
        texts = {f"report.{key}": getattr(report, key) for key in TEXT_KEYS}
        texts |= {f"report.analyses.{n}.comment": a.comment for n, a in enumerate(report.analyses)}
        return ((place, text) for place, text in texts.items() if text)
