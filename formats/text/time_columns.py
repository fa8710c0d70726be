"""Which columns of a table hold time, and the seconds that they stand for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.findings import Finding, RefusalError, error, note, warning
from formats.hints import Hints
from formats.names import channel_name
from formats.samples import Mapped, Samples
from formats.text import stamps
from formats.text.clock import READING, Timeline, iso
from formats.text.columns import Column, NumberColumn, StampColumn
from formats.text.headings import Heading, names_time, units_in_name
from formats.units import UnitError, udunits
from formats.validation import suggestion

NO_TIME = "none"
"""As `Hints.time_column`: every column is a channel."""

_GLANCE = slice(0, 10_000)
_PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
_SECONDS_IN = {"min": 60.0, "h": 3600.0, "day": 86_400.0}
_UNIX_SECONDS = (6e8, 4e9)  # From 1989 to 2096.


class Field(NamedTuple):
    """A column with its heading."""

    position: int
    heading: Heading
    column: Column

    @property
    def name(self) -> str:
        return self.heading.name or f"column_{self.position + 1}"

    def is_called(self, name: str) -> bool:
        with_units = (f"{self.name} [{self.heading.units}]", f"{self.name} ({self.heading.units})")
        spellings = (self.name, channel_name(self.name), *with_units)
        return name.casefold() in map(str.casefold, spellings)

    def glance(self) -> NDArray[np.float64]:
        values = self.column.values[_GLANCE]
        return values[np.isfinite(values)]


def is_index(field: Field) -> bool:
    """Whether this is a first column, with no heading, that numbers the rows."""
    if field.position or field.heading.name or not isinstance(field.column, NumberColumn):
        return False
    values = field.glance()
    return not (values % 1).any() and 2 * (np.diff(values) == 1).sum() >= len(values) - 1


def stated_time(fields: Sequence[Field], name: str) -> Field:
    if found := [field for field in fields if field.is_called(name)]:
        return found[0]
    message = f'There is no column "{name}" of times. {suggestion(name, (f.name for f in fields))}'
    raise RefusalError(error("no-time-column", message, setting="time_column"))


def counted_times(fields: Sequence[Field], hints: Hints) -> list[Field]:
    """The columns of numbers that count time. Each is the time of the columns to its right."""
    named = [field for field in fields if names_time(field.name) and _could_be_time(field, hints)]
    beside = {field.position + 1 for field in named}
    first, *later = named or [None]
    if first is None:
        return []
    rising = (field for field in later if (np.diff(field.glance()) >= 0).all())
    last = fields[-1].position
    return [first, *(f for f in rising if f.position not in beside and f.position < last)]


def _could_be_time(field: Field, hints: Hints) -> bool:
    written = _written_units(field, hints)
    if field.name == "t" and not written:  # It may be a temperature or a thickness.
        steps = np.diff(field.glance())
        return 10 * max((steps >= 0).sum(), (steps <= 0).sum()) >= 8 * len(steps)
    return field.name != "t" or _is_duration(written or "")


def _is_duration(written: str) -> bool:
    try:
        return udunits(written, channel="time") in _PER_SECOND | _SECONDS_IN
    except UnitError:
        return False


def guessed_time(field: Field, hints: Hints) -> bool:
    """Whether a first column that is not called time rises evenly, as time does."""
    values, written = field.glance(), field.heading.units
    if len(values) < 3 or re.search(r"(?i)period|^t[a-z]$", field.name):
        return False
    if field.heading.name and not (_is_duration(written) if written else field.name == "T"):
        return False
    steps, mean = np.diff(values), (values[-1] - values[0]) / (len(values) - 1)
    step = np.median(steps) or mean
    even = step > 0 and (np.abs(steps - step) <= 0.25 * step).mean() >= 0.8
    rounded = (
        mean > 0 and len(steps) > 20 and steps.min() == 0 and np.unique(steps.round(9)).size == 2
    )
    if written:
        return bool(even or rounded)
    if hints.rate:
        return bool(even and np.isclose(step * hints.rate, 1, rtol=0.01))
    return bool((even or rounded) and (values % 1).any())


def _written_units(field: Field, hints: Hints) -> str | None:
    stated = (units for name, units in hints.units.items() if field.is_called(name))
    return next(stated, None) or field.heading.units or units_in_name(field.name)


def counted(field: Field, values: Samples, hints: Hints) -> Timeline:
    """The seconds that a column of numbers stands for."""
    written = _written_units(field, hints)
    where = {"place": f"column {field.name}", "setting": "units"}
    remedy = (
        f"--units {channel_name(field.name).removeprefix('channel_')}=ms, say, or set the same "
        "under reading: {units: …} in campaign.yaml."
    )
    if written and not _is_duration(written):
        message = f'"{written}" is not a unit of time. Pass {remedy}'
        raise RefusalError(error("time-units", message, **where))
    units = udunits(written, channel="time") if written else None
    if unix := _unix_time(values, units, where["place"]):
        return unix
    findings: tuple[Finding, ...] = (note("time-column", f"This is time, in {units}.", **where),)
    if units is None:
        message = f"This is time. It has no unit, so seconds were taken. If not, pass {remedy}"
        whole = len(values) > 1 and not (values[_GLANCE] % 1).any()
        findings = ((warning if whole else note)("time-column", message, **where),)
    if units in (None, "s"):
        return Timeline(values, None, findings)
    scale = _Scale(_SECONDS_IN.get(units or "", 1.0), _PER_SECOND.get(units or "", 1.0))
    return Timeline(Mapped(values, scale, np.dtype(np.float64)), None, findings)


@dataclass(frozen=True)
class _Scale:
    times: float
    over: float

    def __call__(self, values: NDArray[Any]) -> NDArray[Any]:
        return values * self.times / self.over


def _unix_time(values: Samples, units: str | None, place: str) -> Timeline | None:
    origin = min(values[0:1][0], values[len(values) - 1 : len(values)][0])
    for symbol, per_second in _PER_SECOND.items():
        if units in (None, symbol) and _UNIX_SECONDS[0] < origin / per_second < _UNIX_SECONDS[1]:
            seconds = Mapped(
                values,
                lambda piece, by=per_second: ((piece - origin) / by).round(6),  # type: ignore[misc]
                np.dtype(np.float64),
            )
            start = iso(round(origin * (1e6 / per_second)) * 1000, 0)
            message = f"This is time, taken as {symbol} since 1970 in UTC."
            return Timeline(seconds, start, (note("time-column", message, place=place),))
    return None


@dataclass(frozen=True)
class ClockReadings:
    """`READING` records from a column of dates and one of times of day, which may be the same."""

    dates: Samples
    times: Samples
    day_first: bool
    dtype = READING

    def __len__(self) -> int:
        return len(self.dates)

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        dates, times = self.dates[span], self.times[span]
        days = stamps.days(dates, day_first=self.day_first).astype(np.int64)
        readings = np.empty(len(days), READING)
        readings["wall"] = days * stamps.DAY_NANOS + np.nan_to_num(times["nanos"]).astype(np.int64)
        readings["offset"] = times["offset"]
        return readings


def clock_columns(fields: Sequence[Field]) -> tuple[Field | None, Field | None]:
    """The first column of dates, and that of the times of day that go with them."""
    found = [(f, f.column) for f in fields if isinstance(f.column, StampColumn)]
    dates = next((field for field, column in found if column.has_dates), None)
    timed = [field for field, column in found if column.has_times or not column.has_dates]
    undated = [field for field, column in found if not column.has_dates]
    return dates, dates if dates in timed else next(iter(undated or timed), dates)
