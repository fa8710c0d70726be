"""Which of a table's columns of numbers count time, and the seconds that they stand for."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from formats.channels import restated
from formats.findings import RefusalError, error, note
from formats.hints import Hints
from formats.samples import Mapped, Samples
from formats.text.clock import Timeline, iso
from formats.text.fields import NumberField, glance
from formats.text.headings import names_time, units_in_name
from formats.time_units import (
    PER_SECOND,
    in_seconds,
    seconds_assumed,
    time_unit,
    units_remedy,
    unix_unit,
)

_FLOAT = np.dtype(np.float64)


def named_times(fields: Sequence[NumberField], hints: Hints) -> list[NumberField]:
    """The columns that are headed as time. Each is the time of the columns to its right."""
    named = [field for field in fields if names_time(field.name) and _could_be_time(field, hints)]
    beside = {field.position + 1 for field in named}
    later = (
        field for field in named[1:] if field.position not in beside and field is not fields[-1]
    )
    return named[:1] + [field for field in later if _mostly_rises(glance(field))]


def _could_be_time(field: NumberField, hints: Hints) -> bool:
    values = glance(field)
    if field.name != "t":
        return len(values) > 0
    written = _written_units(field, hints)  # A small t may be a temperature or a thickness.
    return bool(time_unit(written)) if written else _mostly_rises(values) or _mostly_rises(-values)


def _mostly_rises(values: NDArray[np.float64]) -> bool:
    steps = np.diff(values)
    return len(values) == 1 or bool((steps > 0).sum() >= max(4 * (steps < 0).sum(), 1))


def looks_like_time(field: NumberField, hints: Hints) -> bool:
    """Whether a first column that is not headed as time rises evenly, as time does."""
    values, written = glance(field), _written_units(field, hints)
    if len(values) < 3 or re.search(r"(?i)period|^t_?[a-z]$", field.name):
        return False
    if not (time_unit(written) if written else field.heading.name in ("", "T")):
        return False
    steps = np.diff(values)
    step = np.median(steps)
    even = step > 0 and (np.abs(steps - step) <= 0.34 * step).mean() >= 0.8
    rounded = len(steps) > 20 and steps.min() == 0 and np.unique(steps.round(9)).size == 2
    if written:
        return bool(even or rounded)
    if hints.rate:
        return bool(even and np.isclose(step * hints.rate, 1, rtol=0.01))
    return bool((even or rounded) and (values % 1).any())


def _written_units(field: NumberField, hints: Hints) -> str | None:
    stated = (units for name, units in hints.units.items() if field.is_called(name))
    return next(stated, None) or _own_units(field)


def _own_units(field: NumberField) -> str | None:
    return field.heading.units or units_in_name(field.name)


def counted(field: NumberField, values: Samples, hints: Hints) -> Timeline:
    """The seconds that `values`, some rows of `field`, stand for."""
    written = _written_units(field, hints)
    units = time_unit(written) if written else None
    if written and not units:
        message = f'"{written}" is not a unit of time. {units_remedy(field.name)}'
        raise RefusalError(error("time-units", message, place=field.place, setting="units"))
    if unix := _unix_time(values, units, field.place):
        return unix
    if units is None:
        return Timeline(values, None, (seconds_assumed(field.name, values),))
    seconds = (
        values if units == "s" else Mapped(values, lambda piece: in_seconds(piece, units), _FLOAT)
    )
    findings = [note("time-column", f"This is time, in {units}.", place=field.place)]
    if written and (own := _own_units(field)) and own != written:
        findings.append(restated("time", own, written, field.place))
    return Timeline(seconds, None, tuple(findings))


def _unix_time(values: Samples, units: str | None, place: str) -> Timeline | None:
    origin = min(values[0:1][0], values[len(values) - 1 : len(values)][0])
    if (symbol := unix_unit(origin)) is None or units not in (None, symbol):
        return None
    over = PER_SECOND[symbol]
    seconds = Mapped(values, lambda piece: ((piece - origin) / over).round(6), _FLOAT)
    finding = note("time-column", f"This is time, taken as {symbol} since 1970 UTC.", place=place)
    return Timeline(seconds, iso(round(origin * (1e6 / over)) * 1000, 0), (finding,))
