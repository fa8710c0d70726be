"""A table's columns with their headings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from formats.findings import Finding, note, warning
from formats.names import channel_name
from formats.samples import Samples
from formats.text.columns import NumberColumn, StampColumn
from formats.text.headings import Heading

C = TypeVar("C", NumberColumn, StampColumn)
GLANCE = slice(0, 10_000)
"""The rows by which a column is judged."""
_COUNTER = re.compile(r"(?i)(?:sample|scan|record|row)?[ _]?(?:n[or]\.?|number|index|#)?")


@dataclass(frozen=True, eq=False)
class Field(Generic[C]):
    position: int
    heading: Heading
    column: C

    @property
    def name(self) -> str:
        return self.heading.name or f"column_{self.position + 1}"

    @property
    def place(self) -> str:
        return f"column {self.name}"

    @property
    def values(self) -> Samples:
        return self.column.values

    def is_called(self, name: str) -> bool:
        own, units = self.name, self.heading.units
        spellings = (own, channel_name(own), f"{own} [{units}]", f"{own} ({units})")
        return name.casefold() in map(str.casefold, spellings)


NumberField = Field[NumberColumn]
StampField = Field[StampColumn]


def glance(field: NumberField) -> NDArray[np.float64]:
    values = field.values[GLANCE]
    return values[np.isfinite(values)]


def is_index(field: NumberField) -> bool:
    """Whether this is a first column, with no heading, that numbers the rows."""
    return not (field.position or field.heading.name) and _counts(field)


def is_counter(field: NumberField) -> bool:
    """Whether this is headed as the number of the sample, has no unit, and counts the rows."""
    return not field.heading.units and bool(_COUNTER.fullmatch(field.name)) and _counts(field)


def _counts(field: NumberField) -> bool:
    values = glance(field)
    return not (values % 1).any() and 2 * (np.diff(values) == 1).sum() >= len(values) - 1


def holds_numbers(field: NumberField) -> bool:
    """A sensor that gave nothing is still a channel; a column of words, or of nothing, is not."""
    column, (name, units) = field.column, field.heading
    if column.count:
        return column.count >= column.words.count or bool(units)
    return bool(name and not column.words and (units or not column.is_blank))


def remarks_on(field: NumberField) -> Iterator[Finding]:
    column = field.column
    if holds_numbers(field):
        if not column.count:
            yield warning("empty-channel", "Every value is missing.", place=field.place)
    elif column.words:
        example = column.words.example
        meant = column.count or field.heading.units or example.lstrip("+-")[:1].isdigit()
        message = f'It holds text, such as "{example}", and is not a channel.'
        yield (warning if meant else note)("text-column", message, place=field.place)
    elif field.heading.name:
        yield note("empty-column", "It is empty, and is not a channel.", place=field.place)
