"""One result as a document tells of it: its sentences, tables and figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from formats import units
from formats.english import counted
from formats.facts import Condition
from reporting import display
from reporting.documents.workings import Workings
from reporting.record import FigureRecord, Record, TableRecord
from reporting.reduction.advice import percent
from reporting.reduction.conditions import describe
from reporting.reduction.tables import part_name
from tankstats.statement import joined

Point = dict[str, Any]
"""A result at one condition, as JSON has it."""

_NIL = "the value is zero within its uncertainty, which therefore cannot be judged as a percentage"


@dataclass(frozen=True)
class ResultPart:
    name: str
    record: Record
    reference: float | None
    """What its percentages are taken of, where that is not its value."""

    @property
    def values(self) -> dict[str, Any]:
        return self.record.values["results"][self.name]

    @property
    def title(self) -> str:
        return self.values["long_name"] or display.words(self.name)

    @property
    def points(self) -> Sequence[Point]:
        return self.values["conditions"]

    @property
    def extremes(self) -> tuple[Point, Point]:
        ordered = sorted(self.points, key=lambda point: point["value"])
        return ordered[0], ordered[-1]

    @property
    def least_certain(self) -> Point:
        return max(self.points, key=lambda point: (point["U_percent"] or 0, point["U"]))

    @property
    def by_run(self) -> dict[str, float]:
        return {run["run"]: run["value"] for point in self.points for run in point["runs"]}

    def table(self, kind: str) -> TableRecord | None:
        name = part_name(kind, self.name)
        return next((table for table in self.record.tables if table.name == name), None)

    def figures(self, kind: str) -> list[FigureRecord]:
        name = part_name(kind, self.name)
        return [each for each in self.record.figures if each.name == name]

    @property
    def main_figure(self) -> FigureRecord | None:
        """Against the factor that has most levels. The others would show the same points again."""
        factors = self.record.values["factors"]
        if len(self.points) == 1:
            return None
        factor = max(factors, key=lambda f: len({point["condition"][f] for point in self.points}))
        name = part_name("result", self.name, factor)
        return next((figure for figure in self.record.figures if figure.name == name), None)

    @property
    def finding(self) -> str:
        """What was found. It follows the title."""
        low, high = self.extremes
        if len(self.points) == 1:
            return f"{low['statement']}{self._at(low)}, from {counted(low['repeats'], 'run')}."
        ends = " to ".join(point["plus_minus"] + self._at(point) for point in (low, high))
        return f"from {ends}, over {len(self.points)} conditions ({self._coverage})."

    @property
    def verdict(self) -> str:
        """How well it is known, against its target. It follows the title."""
        judged = [point for point in self.points if not self._is_nil(point)]
        if not judged:
            return f"{_NIL}."
        sizes = sorted(point["U_percent"] for point in judged)
        size = " to ".join(dict.fromkeys(map(percent, (sizes[0], sizes[-1]))))
        if self.reference:
            size += f" of the reference value {joined(f'{self.reference:g}', self._units)}"
        target = f"the target of {self.values['target_percent']:g} %"
        missed = sum(not point["meets_target"] for point in judged)
        where = f" at {missed} of {len(self.points)} conditions" if len(self.points) > 1 else ""
        against = f"which misses {target}{where}" if missed else f"within {target}"
        return (
            f"the expanded uncertainty is {size}, {against}.{self._nil}{self._cause}{self._caveat}"
        )

    def _is_nil(self, point: Point) -> bool:
        """Such as the advance coefficient at rest, where a percentage has no meaning."""
        return not self.reference and abs(point["value"]) <= point["U"]

    @property
    def _nil(self) -> str:
        count = sum(map(self._is_nil, self.points))
        return f" At {counted(count, 'other condition')} {_NIL}." if count else ""

    @property
    def _units(self) -> str:
        return units.display(self.values["units"])

    def _at(self, point: Point) -> str:
        """Of several conditions, only by the factors in which they differ."""
        levels = {
            factor: Condition(value=point["condition"][factor], units=unit)
            for factor, unit in self.record.values["factors"].items()
            if len(self.points) == 1 or len({p["condition"][factor] for p in self.points}) > 1
        }
        return f" at {describe(levels)}" if levels else ""

    @property
    def _cause(self) -> str:
        point = self.least_certain
        if not point["U"] or len(point["sources"]) < 2 or self._is_nil(point):
            return ""
        source = point["sources"][0]
        where = "Where it is largest, the" if len(self.points) > 1 else "The"
        share = percent(source["share_percent"])
        return f" {where} chief source is “{source['name']}”, with {share} of the variance."

    @property
    def _caveat(self) -> str:
        if partial := sum(not point["is_complete"] for point in self.points):
            return f" At {counted(partial, 'condition')} part of the random error is not known."
        if not any(point["bias_limit"] for point in self.points):
            return " No bias is stated for any input, so this holds only the scatter."
        return ""

    @property
    def _coverage(self) -> str:
        factors = sorted(point["coverage_factor"] for point in self.points)
        levels = sorted(100 * point["confidence"] for point in self.points)
        factor = " to ".join(dict.fromkeys(display.number(k, 3) for k in (factors[0], factors[-1])))
        level = " to ".join(dict.fromkeys(f"{p:.0f}" for p in (levels[0], levels[-1])))
        return f"k = {factor}, {level} %"


def result_parts(workings: Workings) -> list[ResultPart]:
    """Those that some run gives."""
    record = workings.results.compute() if workings.results else None
    if record is None:
        return []
    specs = workings.subject.description.results
    return [ResultPart(name, record, specs[name].reference) for name in record.values["results"]]
