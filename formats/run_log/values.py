"""The cells of a run log as values, a column at a time, since one cell can settle another."""

import math
import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from formats.findings import Finding, error
from formats.text import numbers, stamps
from formats.text.clock import iso
from formats.text.numbers import Mark
from formats.units import is_unit
from formats.workbook.values import unmistakable


def _array(cells: Sequence[str]) -> pa.Array:
    return pa.array([unmistakable(cell) or None for cell in cells], pa.string())


def mark_shown(cells: Sequence[str]) -> Mark | None:
    return numbers.mark_shown(_array(cells))


def as_numbers(
    cells: Sequence[str], mark: Mark | None, usual: Mark | None
) -> list[float | Finding | None]:
    """Each cell's number, or why it is in doubt; None where it is not a number.

    Where no `mark` is known, ``1.234`` has the `usual` one.
    """
    array = _array(cells)
    found = numbers.numbers(array, mark or "point")
    values: list[float | Finding | None] = [
        value if math.isfinite(value) else None for value in found.values.tolist()
    ]
    if mark:
        doubtful = found.thousands if len(found.other_mark) else ()
    else:
        doubtful = found.thousands if usual else np.flatnonzero(numbers.two_ways(array))
    for at in doubtful:
        values[at] = numbers.ambiguous_number(cells[at], "")
    return values


def as_starts(cells: Sequence[str], stated_order: bool | None) -> list[str | Finding]:
    """Each cell in ISO 8601 if it is a date, and otherwise as it is."""
    found = stamps.stamps(_array(cells))
    shown = stamps.orders_shown(found)
    order = next(iter(shown)) if len(shown) == 1 else stated_order
    days, doubtful = stamps.days(found, day_first=bool(order)), stamps.two_ways(found)
    return [
        stamps.ambiguous_date(cell, "") if doubt and order is None else _start(cell, day, stamp)
        for cell, day, doubt, stamp in zip(cells, days, doubtful, found, strict=True)
    ]


def _start(cell: str, day: float, stamp: np.void) -> str | Finding:
    if np.isnan(day):
        if re.fullmatch(r"\d{5}([.,]\d+)?", cell):
            message = f'"{cell}" is a spreadsheet\'s number for a date. Format the cell as a date.'
            return error("bad-value", message)
        if np.isnan(stamp["nanos"]):
            return re.sub(r"^(\d\d)[./](\d{4})$", r"\2-\1", cell)
        return error("bad-value", f'"{cell}" has no date. Write the start as 2025-03-14 09:30:00.')
    midnight = int(day) * stamps.DAY_NANOS
    if np.isnan(stamp["nanos"]):
        return iso(midnight)[:10]
    return iso(midnight + int(stamp["nanos"]), stamp["offset"])


def has_thousands(number: str, mark: Mark) -> bool:
    return numbers.SIGN[numbers.OTHER[mark]] in unmistakable(number)


def quantity(cell: str) -> tuple[str, str | None]:
    """The number and unit of ``1.2 m/s``, or else the cell and None. ``3A`` is rather a name."""
    number, _, units = re.sub(r"(?<=\d)(?=[°%])", " ", cell).partition(" ")
    if units and numbers.is_number(number) and not units[0].isdigit() and is_unit(units):
        return number, units.strip()
    return cell, None
