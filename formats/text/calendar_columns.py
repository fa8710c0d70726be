"""Dates that are spread over columns of numbers: year, month, day, hour and so on."""

from collections.abc import Sequence

import numpy as np

from formats.samples import pieces
from formats.text import stamps
from formats.text.columns import StampColumn
from formats.text.fields import Field, NumberField, StampField
from formats.text.headings import Heading

_PARTS = (
    ("year", "yyyy", "yr", "yy"),
    ("month", "mm", "mo", "mon"),
    ("day", "dd", "dy"),
    ("hour", "hh", "hr"),
    ("minute", "mm", "mn", "min"),
    ("second", "ss", "sec"),
)


def calendar_parts(fields: Sequence[NumberField]) -> list[NumberField]:
    """The year, month and day, and what there is of the hour, minute and second; or none."""
    parts: list[NumberField] = []
    for names in _PARTS:
        unused = (each for each in fields if each not in parts)
        if not (part := next((each for each in unused if each.name.lower() in names), None)):
            break
        parts.append(part)
    return parts if len(parts) >= 3 else []


def joined_date(parts: Sequence[NumberField]) -> StampField:
    column = StampColumn()
    for year, month, day, *clock in zip(*(pieces(each.values) for each in parts), strict=True):
        found = np.full(len(year), np.nan, stamps.STAMP)
        units = zip(clock, (3600, 60, 1), strict=False)
        seconds = sum(
            (values.clip(-1e6, 1e6) * unit for values, unit in units), np.zeros(len(year))
        )
        possible = (seconds >= 0) & (seconds <= 86_400)
        days = np.where(possible, stamps.days_since_1970(year, month, day), np.nan)
        found["day_first"] = found["month_first"] = days
        found["nanos"] = np.where(possible & bool(clock), (seconds * 1e9).round(), np.nan)
        column.extend(found)
    return Field(parts[0].position, Heading(parts[0].name), column)
