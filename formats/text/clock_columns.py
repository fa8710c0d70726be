"""The columns of a table that hold dates and times of day."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from formats.findings import Finding, note, warning
from formats.hints import Hints
from formats.samples import Mapped, Samples, pieces
from formats.spool import Spool
from formats.text import clock, stamps
from formats.text.clock import READING, Timeline
from formats.text.fields import GLANCE, StampField
from formats.text.row_choice import RowChoice

_LONGEST_SECONDS = 1e10
_ORDER = re.compile(r"(?i)\b(dd?[-/]mm?|mm?[-/]dd?)[-/]yy")
_UTC = re.compile(r"(?i)(?<![a-z])(utc|gmt)(?![a-z])(?: ?([+-])(1?\d|0\d)(?::?([0-5]\d))?(?!\d))?")


@dataclass(frozen=True)
class TableClock:
    dates: StampField | None
    times: StampField
    """The times of day; `dates` itself, unless they have a column of their own."""

    @classmethod
    def among(cls, fields: Sequence[StampField]) -> Self | None:
        """The first column of dates, with the first of times if it has none itself."""
        dates = next((each for each in fields if each.column.has_dates), None)
        times = next((each for each in fields if not each.column.has_dates), None)
        if dates and (dates.column.has_times or not times):
            return cls(dates, dates)
        return cls(dates, times) if times else None

    def uses(self, field: StampField) -> bool:
        return field in (self.dates, self.times)

    @property
    def tells_time(self) -> bool:
        """Not if it only gives the day of each row, or if many of its cells are not dates."""
        if self.dates is not self.times:
            return True
        found = self.times.values[GLANCE]
        undated = stamps.is_undated(found)
        if 5 * (undated & ~np.isnan(found["nanos"])).sum() > len(found):
            return False
        days = stamps.days(found[~undated], day_first=True)
        return self.times.column.has_times or 2 * len(np.unique(days)) > len(days)

    def readable(self) -> Samples:
        """Which rows have a time."""
        rows = Spool(bool)
        dates = (self.dates or self.times).values
        for day, time in zip(pieces(dates), pieces(self.times.values), strict=True):
            dated, timed = ~stamps.is_undated(day), ~np.isnan(time["nanos"])
            rows.append(dated if self.dates is self.times else timed & (dated | (not self.dates)))
        return rows

    def timeline(self, rows: RowChoice, hints: Hints) -> Timeline:
        times = rows.of(self.times.values)
        if self.dates is None:
            nanos = Mapped(times, lambda found: found["nanos"], np.dtype(np.float64))
            message = "This is time, with no date. It is counted from the first sample."
            finding = note("time-column", message, place=self.times.place)
            return Timeline(clock.without_dates(nanos), None, (finding,))
        dates = times if self.dates is self.times else rows.of(self.dates.values)
        readings = _Readings(dates, times, self._day_first(self.dates, hints), self._offset)
        found = clock.timeline(readings, hints.timezone)
        return found._replace(findings=(*found.findings, *self._doubts(self.dates, hints)))

    def start_beside(self, seconds: Samples, hints: Hints) -> str | None:
        """The instant at which `seconds`, which has a value for each row, is zero."""
        elapsed = seconds[GLANCE]
        usable = np.flatnonzero(self.readable()[GLANCE] & (np.abs(elapsed) < _LONGEST_SECONDS))
        if self.dates is None or not usable.size:
            return None
        at, day_first = int(usable[0]), self._day_first(self.dates, hints)
        reading = _Readings(self.dates.values, self.times.values, day_first, self._offset)[
            at : at + 1
        ][0]
        if np.isnan(self.times.values[at : at + 1]["nanos"][0]):
            return clock.iso(int(reading["wall"]))[:10]
        start = clock.iso(int(reading["wall"]) - round(float(elapsed[at]) * 1e9), reading["offset"])
        return start if datetime.fromisoformat(start).year in range(1900, 2200) else None

    @property
    def _headings(self) -> str:
        fields = filter(None, (self.dates, self.times))
        return " ".join(part for each in fields for part in each.heading if part)

    @property
    def _offset(self) -> float:
        """Seconds east of UTC, for a heading such as ``Time (UTC)`` or ``Date, GMT+01:00``."""
        if not (found := _UTC.search(self._headings)):
            return np.nan
        east = int(found[3] or 0) * 3600 + int(found[4] or 0) * 60
        return -east if found[2] == "-" else east

    def _day_first(self, dates: StampField, hints: Hints) -> bool:
        pattern = _ORDER.search(self._headings)
        return dates.column.day_first(pattern[1][0] in "dD" if pattern else hints.day_first)

    def _doubts(self, dates: StampField, hints: Hints) -> Iterator[Finding]:
        yield from stamps.short_year(dates.column.example)
        day_first = self._day_first(dates, hints)
        if hints.day_first not in (None, day_first):
            message = f"The file shows that the {'day' if day_first else 'month'} comes first."
            yield warning("date-order", f"{message} It was read so.", place=dates.place)


@dataclass(frozen=True)
class _Readings:
    dates: Samples
    times: Samples
    day_first: bool
    offset: float
    """For the readings that state none."""
    dtype = READING

    def __len__(self) -> int:
        return len(self.dates)

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        dates, times = self.dates[span], self.times[span]
        days = stamps.days(dates, day_first=self.day_first).astype(np.int64)
        readings = np.empty(len(days), READING)
        readings["wall"] = days * stamps.DAY_NANOS + np.nan_to_num(times["nanos"]).astype(np.int64)
        readings["offset"] = np.where(np.isnan(times["offset"]), self.offset, times["offset"])
        return readings
