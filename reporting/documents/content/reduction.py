"""The equations of a campaign: their symbols, their inputs, and the errors that act on those."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from markupsafe import Markup

from formats import units
from formats.campaign import Campaign
from formats.plan import level_value
from formats.result_spec import InputSpec, SourceSpec, split_amount
from reporting.display import words
from reporting.documents.content.equipment import Equipment
from reporting.documents.content.functions import meanings
from reporting.documents.content.phrases import opening
from reporting.documents.content.results import ResultPart
from reporting.documents.layout.grid import Grid
from reporting.documents.layout.mathematics import symbol
from tankstats.equations.latex import equation_latex
from tankstats.equations.parser import parse
from tankstats.statement import joined

_SIZES = {
    "standard": "standard uncertainty",
    "limit95": "95 % limit",
    "rectangular": "half-width, rectangular",
    "triangular": "half-width, triangular",
}
STATISTICS = {
    "mean": "mean",
    "std": "standard deviation",
    "rms": "root mean square",
    "min": "minimum",
    "max": "maximum",
    "amplitude": "first-harmonic amplitude",
}


@dataclass(frozen=True)
class Quantity:
    """An input. One that several results define alike is listed once."""

    name: str
    spec: InputSpec
    units: str
    """As people read them."""
    results: tuple[str, ...]


@dataclass(frozen=True)
class Reduction:
    description: Campaign
    equipment: Equipment
    results: Sequence[ResultPart]

    def latex(self, name: str) -> str:
        return equation_latex(name, parse(self.description.results[name].equation))

    @property
    def functions(self) -> list[Markup]:
        return meanings(spec.equation for spec in self.description.results.values())

    @cached_property
    def quantities(self) -> list[Quantity]:
        users: dict[tuple[str, InputSpec], list[str]] = {}
        for result, spec in self.description.results.items():
            for name, given in spec.inputs.items():
                users.setdefault((name, given), []).append(result)
        return [
            Quantity(name, given, self._units(given), tuple(results))
            for (name, given), results in users.items()
        ]

    @property
    def inputs(self) -> Grid:
        rows = [
            [self._label(each), self._quantity(each.spec), self._origin(each), each.units]
            for each in self.quantities
        ]
        headings = ["Input", "Quantity", "Taken as", "Unit"]
        return Grid.from_rows("The inputs of the equations.", headings, rows, headings)

    @property
    def errors(self) -> Grid:
        rows = [
            [self._label(each), source.name, *_described(source, each.units)]
            for each in self.quantities
            for source in each.spec.uncertainty
        ]
        headings = ["Input", "Source of error", "Size", "Given as", "Kind", "ν", "Basis"]
        return Grid.from_rows("The sources of error that were stated.", headings, rows, ("Basis",))

    @property
    def exact(self) -> list[str]:
        """The inputs on which no error acts, not even scatter."""
        fixed = (q for q in self.quantities if not (q.spec.channel or q.spec.readings))
        return list(dict.fromkeys(each.name for each in fixed if not each.spec.uncertainty))

    @property
    def nomenclature(self) -> Grid:
        found = {result.name: result.values["units"] for result in self.results}
        rows = [
            [
                symbol(name),
                opening(spec.long_name or words(name)),
                units.display(found.get(name)),
                name,
            ]
            for name, spec in self.description.results.items()
        ]
        rows += [[self._label(q), self._meaning(q), q.units, q.name] for q in self.quantities]
        shown = [[*row[:3], Markup("<code>{}</code>").format(row[3])] for row in rows]
        headings = ["Symbol", "Meaning", "Unit", "Name in the data"]
        return Grid.from_rows("Symbols in the equations.", headings, shown, headings)

    def _label(self, quantity: Quantity) -> str:
        """Two different inputs of one name are told apart by their results."""
        if sum(each.name == quantity.name for each in self.quantities) == 1:
            return symbol(quantity.name)
        return symbol(quantity.name) + " in " + symbol(quantity.results[0])

    def _units(self, given: InputSpec) -> str:
        if given.units:
            return units.display(units.udunits(given.units))
        if given.channel and (line := self.equipment.find(given.channel)):
            return units.display(line.channel.units)
        stated = (run.manifest.facts.conditions for run in self.equipment.subject.runs)
        found = (each[given.condition].units for each in stated if given.condition in each)
        return units.display(next(filter(None, found), None))

    def _origin(self, quantity: Quantity) -> str:
        given = quantity.spec
        if given.channel:
            taken = f"the {STATISTICS[given.statistic]} of channel {given.channel}"
            if isinstance(level_value(given.period or ""), float):
                return f"{taken}, at the period {given.period} s"
            return f"{taken}, at the run's {given.period}" if given.period else taken
        if given.condition:
            return f"the nominal {given.condition} of the run log"
        if given.readings:
            return f"the mean of {len(given.readings)} readings"
        return f"{given.value:.12g}".replace("-", "−")

    def _quantity(self, given: InputSpec) -> str | None:
        line = self.equipment.find(given.channel) if given.channel else None
        named = line.long_name if line else given.condition and words(given.condition)
        return given.long_name or named

    def _meaning(self, quantity: Quantity) -> str:
        origin = self._origin(quantity)
        if quantity.spec.value is not None:
            origin = f"a constant, {joined(origin, quantity.units)}"
        return opening(self._quantity(quantity.spec) or origin[0].upper() + origin[1:])


def _described(source: SourceSpec, unit: str) -> list[str | None]:
    size, amount = source.size
    number, is_percentage = split_amount(amount)
    kind = f"{source.kind}, shared as {source.shared}" if source.shared else source.kind
    return [
        joined(f"{number:.6g}", "%" if is_percentage else unit),
        _SIZES[size],
        kind,
        f"{source.dof:g}" if source.dof else None,
        source.source or "not stated",
    ]
