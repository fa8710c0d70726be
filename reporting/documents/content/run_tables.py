"""The runs of a document in tables. What they all have in common is said once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from reporting import display
from reporting.documents.content import phrases
from reporting.documents.content.results import ResultPart
from reporting.documents.content.run_facts import duration, facts_of, length, tare, window_length
from reporting.documents.layout.grid import Grid
from reporting.documents.subject import Subject
from reporting.reduction.conditions import condition_units, level_text, rising

_MOST_ROWS = 20
_MOST_NAMED = 12


@dataclass(frozen=True)
class RunTables:
    subject: Subject

    @cached_property
    def _facts(self) -> dict[str, dict[str, str]]:
        return {run.id: facts_of(run) for run in self.subject.runs}

    @cached_property
    def common(self) -> dict[str, str]:
        """The facts in which no two runs differ."""
        every = list(self._facts.values())
        first = every[0] if every else {}
        return {k: v for k, v in first.items() if all(each.get(k) == v for each in every)}

    @property
    def are_many(self) -> bool:
        """Too many for a row each in the body of a report."""
        return len(self.subject.runs) > _MOST_ROWS

    @property
    def has_many_conditions(self) -> bool:
        return len(self.subject.grouping.groups) > _MOST_ROWS

    def listing(self, results: Sequence[ResultPart]) -> Grid:
        """The facts in which they differ, and their own values of `results`."""
        conditions = map(
            display.words, condition_units(r.manifest.facts for r in self.subject.runs)
        )
        stated = [*conditions, *(label for facts in self._facts.values() for label in facts)]
        labels = [label for label in dict.fromkeys(stated) if label not in self.common]
        values = [result.by_run for result in results]
        rows = [
            [run, *map(facts.get, labels), *(display.cell(each.get(run), 5) for each in values)]
            for run, facts in self._facts.items()
        ]
        named = [display.labelled(result.name, result.values["units"]) for result in results]
        caption = "The runs, and the results of each." if results else "The runs."
        return Grid.from_rows(caption, ["Run", *labels, *named], rows)

    @property
    def period(self) -> str:
        return phrases.period(run.manifest.facts.start or "" for run in self.subject.runs)

    @property
    def lengths(self) -> str:
        return _from_to([length(run) for run in self.subject.runs])

    @property
    def window_lengths(self) -> str | None:
        """None where no run has a window."""
        windowed = [run for run in self.subject.runs if run.manifest.facts.window != (None, None)]
        return _from_to(list(map(window_length, windowed))) if windowed else None

    @property
    def without_window(self) -> int:
        return sum(run.manifest.facts.window == (None, None) for run in self.subject.runs)

    @property
    def tared(self) -> int:
        return sum(bool(tare(run.manifest.facts)) for run in self.subject.runs)

    @property
    def processes(self) -> list[str]:
        return list(dict.fromkeys(run.manifest.facts.process or "" for run in self.subject.runs))

    @property
    def matrix(self) -> Grid:
        grouping = self.subject.grouping
        headings = [display.labelled(display.words(f), u) for f, u in grouping.units.items()]
        rows = [
            [
                *(level_text(level.value) for level in group.levels.values()),
                str(len(group.runs)),
                self._ranges(group.runs),
            ]
            for group in grouping.groups
        ]
        caption = "The test matrix: each condition, and the runs that count as its repeats."
        return Grid.from_rows(caption, [*headings, "Repeats", "Runs"], rows, names=("Runs",))

    @property
    def levels(self) -> Grid:
        grouping, rows = self.subject.grouping, []
        for factor, unit in grouping.units.items():
            levels = sorted(
                {(group.levels[factor].value,) for group in grouping.groups}, key=rising
            )
            shown = ", ".join(level_text(level) for (level,) in levels)
            rows.append([display.labelled(display.words(factor), unit), shown])
        caption = f"The levels of the factors, which make {len(grouping.groups)} conditions."
        return Grid.from_rows(caption, ["Factor", "Levels"], rows, names=("Factor", "Levels"))

    def left_out(self, by_results: list[dict[str, str | None]]) -> Grid:
        """`by_results` is the ``left_out`` of the analysis of results."""
        reasons = [
            (run.id, f"withdrawn: {run.manifest.withdrawn}") for run in self.subject.withdrawn
        ]
        reasons += self.subject.grouping.left_out.items()
        reasons += [
            (str(each["run"]), f"gives no {each['result']}: {each['reason']}")
            for each in by_results
            if each["result"]
        ]
        return self._by_remark("Runs that are left out, and why.", "Reason", reasons)

    @property
    def remarks(self) -> Grid:
        caption = "The operators' notes, and what reading and screening the files showed."
        return self._by_remark(caption, "Remark", list(self._remarks()))

    def _remarks(self) -> Iterator[tuple[str, str]]:
        for run in self.subject.runs:
            if run.manifest.facts.notes:
                yield run.id, run.manifest.facts.notes
            for finding in run.manifest.findings:
                if finding.severity == "warning":
                    yield run.id, str(finding.model_copy(update={"file": None}))

    def _by_remark(self, caption: str, heading: str, remarks: list[tuple[str, str]]) -> Grid:
        runs: dict[str, list[str]] = defaultdict(list)
        for run, remark in remarks:
            runs[remark].append(run)
        rows = [[self._ranges(tuple(ids)), remark] for remark, ids in runs.items()]
        return Grid.from_rows(caption, ["Runs", heading], rows, names=("Runs", heading))

    def _ranges(self, runs: tuple[str, ...]) -> str:
        if len(runs) <= _MOST_NAMED:
            return ", ".join(dict.fromkeys(runs))
        return phrases.ranges(runs, [*self._facts, *(run.id for run in self.subject.withdrawn)])


def _from_to(seconds: list[float]) -> str:
    return " to ".join(dict.fromkeys(map(duration, (min(seconds), max(seconds)))))
