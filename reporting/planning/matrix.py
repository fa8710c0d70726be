"""From factors and levels to the runs of a test, in their order."""

import math
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from formats.english import counted
from formats.facts import Condition, RunFacts
from formats.findings import RefusalError, error
from formats.plan import Plan, level_value
from formats.run_log import LogRow, write_run_log
from formats.run_log.headings import META, METADATA, key_of
from reporting.outcome import Cell, Column, Table
from reporting.reduction.conditions import Factors, as_conditions
from tankstats import design

MOST_RUNS = 10_000

_TO_FILL_IN = ("operator", "window_start [s]", "window_end [s]", "exclude", "notes")


@dataclass(frozen=True)
class PlannedRun:
    run: str
    block: int
    levels: Mapping[str, str]
    """As the plan writes them."""


@dataclass(frozen=True)
class Matrix:
    design: str
    array: str | None
    """The orthogonal array, such as L9."""
    units: Factors
    """Of each factor."""
    conditions: int
    repeats: int
    blocks: int
    runs: tuple[PlannedRun, ...]
    """In the order in which to make them."""
    notes: tuple[str, ...]

    @property
    def summary(self) -> str:
        counts = {"condition": self.conditions, "run": len(self.runs), "block": self.blocks}
        size = ", ".join(counted(n, noun) for noun, n in counts.items())
        return f"{self.design.capitalize()} design{f' {self.array}' if self.array else ''}: {size}."

    def table(self) -> Table:
        columns = [Column("Run"), Column("Block"), *(Column(*pair) for pair in self.units.items())]
        rows: list[list[Cell]] = [[run.run, run.block, *run.levels.values()] for run in self.runs]
        return Table("plan", self.summary, columns, rows)

    def log_rows(self) -> list[LogRow]:
        """They have no file yet, so ingest passes over each until it is filled in."""
        return [
            LogRow(run=run.run, facts=RunFacts(block=str(run.block), conditions=self._set(run)))
            for run in self.runs
        ]

    def _set(self, run: PlannedRun) -> dict[str, Condition]:
        return as_conditions(list(map(level_value, run.levels.values())), self.units)

    def write_run_log(self, path: Path) -> None:
        """As a workbook if `path` ends in ``.xlsx``, and otherwise as CSV."""
        write_run_log(path, self.log_rows(), _TO_FILL_IN)

    def run_log(self) -> str:
        """The text of ``runs.csv``."""
        with tempfile.TemporaryDirectory() as folder:
            self.write_run_log(path := Path(folder, "runs.csv"))
            return path.read_text(encoding="utf-8-sig")


def make_matrix(plan: Plan) -> Matrix:
    """The same plan always gives the same runs. A refusal's place is a key of the plan."""
    factors = plan.factors
    _require_names_of_conditions(plan)
    levels = [len(factor.levels) for factor in factors.values()]
    chosen = plan.design or design.suggest_design(plan.objective, len(factors))
    array = _array(levels) if chosen == "orthogonal array" else None
    if chosen == "orthogonal array" and array is None:
        chosen = "full factorial"
    conditions = _conditions(plan, chosen, array, levels)
    by = list(factors).index(plan.block_by) if plan.block_by else None
    blocks = design.run_order(
        conditions, plan.repeats, plan.seed, blocked=chosen != "randomised", by=by
    )
    ordered = [(number, each) for number, block in enumerate(blocks, start=1) for each in block]
    width = max(3, len(str(len(ordered))))
    runs = tuple(
        PlannedRun(
            f"run{place:0{width}}",
            block,
            {name: factors[name].levels[i] for name, i in zip(factors, condition, strict=True)},
        )
        for place, (block, condition) in enumerate(ordered, start=1)
    )
    units = {name: factor.units for name, factor in factors.items()}
    notes = tuple(_notes(plan, array))
    return Matrix(
        chosen, array, units, len(set(conditions)), plan.repeats, len(blocks), runs, notes
    )


def _require_names_of_conditions(plan: Plan) -> None:
    for name in plan.factors:
        if key_of(name) in METADATA or name.casefold().startswith(META):
            message = f'A run log has "{name}" for metadata, so no factor can. Rename the factor.'
            raise RefusalError(error("reserved-name", message, place=f"factors.{name}"))


def _array(levels: list[int]) -> str | None:
    """None where running every combination takes no more runs."""
    name = design.fitting_array(levels)
    if name is None:
        message = (
            "No orthogonal array fits. They take 15 factors at 2 levels, or 6 at up to 5. Use "
            "fewer, or design: random with a number of conditions, or design: full factorial."
        )
        raise RefusalError(error("no-array", message, place="factors"))
    return name if len(design.orthogonal_array(name)) < math.prod(levels) else None


def _conditions(
    plan: Plan, chosen: str, array: str | None, levels: list[int]
) -> list[design.Condition]:
    possible = math.prod(levels)
    if plan.conditions and (chosen != "random" or plan.conditions > possible):
        message = f"conditions is for design: random, and can be at most {possible}."
        raise RefusalError(error("bad-value", message, place="conditions"))
    if array:
        _require_few_enough(len(design.orthogonal_array(array)) * plan.repeats)
        return design.from_array(array, levels)
    if chosen == "random":
        count = plan.conditions or min(possible, 2 * (1 + sum(levels) - len(levels)))
        _require_few_enough(count * plan.repeats)
        return design.random_conditions(levels, count, plan.seed)
    _require_few_enough(possible * plan.repeats)
    return design.full_factorial(levels)


def _require_few_enough(runs: int) -> None:
    if runs > MOST_RUNS:
        message = (
            f"The plan has more than {MOST_RUNS:,} runs. Use fewer levels or repeats, or screen "
            "the factors first with objective: screening."
        )
        raise RefusalError(error("too-large", message, place="factors"))


def _notes(plan: Plan, array: str | None) -> Iterator[str]:
    if plan.repeats < 3:
        yield "The EquiMar protocol asks for at least three repeats."
    if plan.objective == "response surface" and len(plan.factors) > 4:
        yield "Screen so many factors first, and plan the surface with the four that matter most."
    if array:
        yield "An orthogonal array shows each factor's main effect, and no interaction."
        if short := [
            n for n, f in plan.factors.items() if 1 < len(f.levels) < design.ARRAYS[array][0]
        ]:
            yield f"To fill the array, the first levels of {', '.join(short)} are taken again."
    elif plan.design == "orthogonal array":
        yield "No orthogonal array is smaller than the full factorial."
    if plan.block_by:
        yield f"Each level of {plan.block_by} is one block, so a drift would look like its effect."
