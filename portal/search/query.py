"""What a search asks for. The page and the API take the same query."""

import math
from dataclasses import dataclass
from typing import Self

from django.http import QueryDict
from pydantic import Field

from formats import units
from formats.findings import RefusalError, error
from formats.model import Model
from formats.validation import validate
from portal.search.indexing import condition_key

FACETS = {
    "facility": "Facility",
    "model": "Model",
    "process": "Process",
    "quantity": "Measured quantity",
    "license": "Licence",
    "year": "Year",
    "campaign": "Campaign",
}

_MOST_RANGES = 8
_ROUNDING = 1e-9
"""So that a level on the end of a range is not lost in a conversion."""


class Filters(Model):
    q: str = Field("", max_length=500)
    """Words that must all occur. The beginning of a word will do."""
    facility: tuple[str, ...] = ()
    """Any of these facilities. Repeat a facet's key for each value."""
    model: tuple[str, ...] = ()
    """Any of these models."""
    process: tuple[str, ...] = ()
    """Any of these test processes."""
    quantity: tuple[str, ...] = ()
    """Any of these measured quantities."""
    license: tuple[str, ...] = ()
    """Any of these licences."""
    year: tuple[str, ...] = ()
    """Any of these years, by the run's start."""
    campaign: tuple[str, ...] = ()
    """Any of these campaigns, by id."""
    condition: tuple[str, ...] = Field((), max_length=_MOST_RANGES)
    """A condition, such as speed. Repeat it, with its min, max and unit, for each range."""
    min: tuple[str, ...] = ()
    """The condition's lowest value, included; empty for no limit."""
    max: tuple[str, ...] = ()
    """The condition's highest value, included; empty for no limit."""
    unit: tuple[str, ...] = ()
    """The unit of min and max, such as knots; by default the one that most runs state."""

    @classmethod
    def read(cls, query: QueryDict) -> Self:
        """Empty values are kept in their places, since the keys of ranges go together by place."""
        given = {key: texts for key, texts in query.lists() if key not in ("page", "page_size")}
        return validate(cls, given | {"q": " ".join(query.getlist("q"))})

    def chosen(self, facet: str) -> set[str]:
        return set(filter(None, getattr(self, facet)))

    def ranges(self) -> list["Range"]:
        count = len(self.condition)
        columns = [each or ("",) * count for each in (self.min, self.max, self.unit)]
        if any(len(column) != count for column in columns):
            message = "Give min, max and unit once for each condition, empty or not, or not at all."
            raise RefusalError(error("bad-value", message, place="condition"))
        return [Range.read(*row) for row in zip(self.condition, *columns, strict=True) if any(row)]


@dataclass(frozen=True)
class Range:
    condition: str
    min: float | None
    max: float | None
    unit: str | None
    """As UDUNITS writes it."""

    @classmethod
    def read(cls, condition: str, low: str, high: str, unit: str) -> Self:
        if not condition:
            raise _refusal("condition", "Choose the condition that the range is of.")
        first, last = _number(low, "min"), _number(high, "max")
        if first is not None and last is not None and first > last:
            raise _refusal(condition, f"{low} is more than {high}. Give the lower end first.")
        try:
            stated = units.udunits(unit, channel=condition) if unit else None
        except units.UnitError as fault:
            raise _refusal("unit", str(fault)) from None
        return cls(condition_key(condition), first, last, stated)

    def limits_in(self, unit: str) -> dict[str, float]:
        """As lookups on a level's value. Raises `UnitError` for a unit of another kind."""
        limits = {}
        for lookup, end, outwards in (("value__gte", self.min, -1), ("value__lte", self.max, 1)):
            if end is not None:
                converted = units.convert(end, self.unit or unit, unit)
                limits[lookup] = converted * (1 + math.copysign(_ROUNDING, outwards * converted))
        return limits


def _number(text: str, place: str) -> float | None:
    try:
        number = float(text.replace("−", "-")) if text else None
    except ValueError:
        number = math.nan
    if number is not None and not abs(number) < 1e100:
        raise _refusal(place, f'"{text[:40]}" is not a number. Write 1.25, and its unit apart.')
    return number


def _refusal(place: str, message: str) -> RefusalError:
    return RefusalError(error("bad-value", message, place=place))
