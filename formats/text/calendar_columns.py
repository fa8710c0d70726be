"""Dates in columns of numbers: as year, month, day and so on, or as a spreadsheet's day count."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from formats.findings import Finding, note, warning
from formats.samples import pieces
from formats.text import stamps
from formats.text.columns import StampColumn
from formats.text.fields import Field, NumberField, StampField, glance
from formats.text.headings import Heading

_PARTS = (
    ("year", "yyyy", "yr", "yy"),
    ("month", "mm", "mo", "mon"),
    ("day", "dd", "dy"),
    ("hour", "hh", "hr"),
    ("minute", "mm", "mn", "min"),
    ("second", "ss", "sec"),
)


class NumericDate(NamedTuple):
    date: StampField
    parts: list[NumberField]
    finding: Finding


def date_in_numbers(fields: Sequence[NumberField]) -> NumericDate | None:
    if parts := _calendar_parts(fields):
        message = f"Time comes from the columns {', '.join(each.name for each in parts)}."
        return NumericDate(_joined_date(parts), parts, note("time-column", message))
    if serial := next(filter(_counts_days, fields), None):
        message = "This was taken as a spreadsheet's dates: days since 30 December 1899."
        return NumericDate(
            _from_days(serial), [serial], warning("time-column", message, place=serial.place)
        )
    return None


def _counts_days(field: NumberField) -> bool:
    if field.heading.units or not re.search(r"(?i)\b(date|datum)|stamp", field.name):
        return False
    days = glance(field)
    return (
        len(days) > 0 and stamps.SERIAL_DAYS[0] < days.min() <= days.max() < stamps.SERIAL_DAYS[1]
    )


def _from_days(field: NumberField) -> StampField:
    column = StampColumn()
    for piece in pieces(field.values):
        column.extend(stamps.from_serial(piece))
    return Field(field.position, field.heading, column)


def _calendar_parts(fields: Sequence[NumberField]) -> list[NumberField]:
    """The year, month and day, and what there is of the hour, minute and second; or none."""
    parts: list[NumberField] = []
    for names in _PARTS:
        unused = (each for each in fields if each not in parts)
        if not (part := next((each for each in unused if each.name.lower() in names), None)):
            break
        parts.append(part)
    return parts if len(parts) >= 3 else []


def _joined_date(parts: Sequence[NumberField]) -> StampField:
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
