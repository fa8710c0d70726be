"""Planned against done."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from formats.facts import Condition, RunFacts
from formats.plan import Plan
from reporting.outcome import Cell, Column, Table
from reporting.planning.matrix import make_matrix
from reporting.reduction.conditions import Factors, Level, group_runs, level_in, level_text, rising


@dataclass(frozen=True)
class Tally:
    levels: Mapping[str, Level]
    planned: int
    """0 for a condition that was run although it is not in the plan."""
    runs: tuple[str, ...]
    """Those that count: not excluded, and not a tare."""

    @property
    def to_do(self) -> int:
        return max(0, self.planned - len(self.runs))


@dataclass(frozen=True)
class Progress:
    units: Factors
    conditions: tuple[Tally, ...]
    left_out: Mapping[str, str]
    """Why each other run does not count."""

    @property
    def planned(self) -> int:
        return sum(tally.planned for tally in self.conditions)

    @property
    def done(self) -> int:
        """Of the planned runs."""
        return self.planned - sum(tally.to_do for tally in self.conditions)

    @property
    def summary(self) -> str:
        extra = sum(len(tally.runs) for tally in self.conditions) - self.done
        beyond = f", and {extra} beyond the plan" if extra else ""
        return f"Done: {self.done} of {self.planned} planned runs{beyond}."

    def table(self) -> Table:
        columns = [Column(*pair) for pair in self.units.items()]
        columns += [Column("Planned"), Column("Done"), Column("To do")]
        rows: list[list[Cell]] = [
            [*map(level_text, tally.levels.values()), tally.planned, len(tally.runs), tally.to_do]
            for tally in self.conditions
        ]
        return Table("progress", self.summary, columns, rows)


def compare(plan: Plan, runs: Mapping[str, RunFacts]) -> Progress:
    """`runs` has the facts of each run by id. A run is matched by its conditions, in any units."""
    matrix = make_matrix(plan)
    planned = Counter(
        tuple(level_in(Condition(value=level), None) for level in run.levels.values())
        for run in matrix.runs
    )
    grouping = group_runs(list(plan.factors), runs, matrix.units)
    done = {tuple(c.value for c in group.levels.values()): group.runs for group in grouping.groups}
    tallies = (
        Tally(dict(zip(plan.factors, levels, strict=True)), planned[levels], done.get(levels, ()))
        for levels in sorted({*planned, *done}, key=rising)
    )
    return Progress(grouping.units, tuple(tallies), grouping.left_out)
