"""When each segment of an LVM file began."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

from formats.findings import Finding, warning
from formats.hints import Hints
from formats.readers.lvm.segment import Key, Segment, Trace
from formats.text import stamps

_TIME = re.compile(r"(\d\d?):(\d\d):(\d\d)(?:[.,](\d{1,6})\d*)? ?([AP]M)?", re.ASCII)
_FIRST_YEAR = 1970  # LabVIEW counts from 1904, which is what a time that was never set shows.


class SegmentClock:
    """Places segments on one time axis, whose zero is the start of the first."""

    def __init__(self, hints: Hints) -> None:
        self.start: datetime | None = None
        self._hints = hints
        self._zone = ZoneInfo(hints.timezone) if hints.timezone else UTC
        self._dates: dict[str, date | None] = {}
        self._first: Segment | None = None
        self._previous: Segment | None = None
        self._bases: dict[Key, float] = {}

    def bases(self, segment: Segment) -> list[float]:
        """For each channel, the seconds at which its x is zero.

        LabVIEW either restarts x in each segment, whose clock time then places it, or lets
        ``X0`` run on from the segment before.
        """
        moments = [self._moment(trace) for trace in segment.traces]
        if self._first is None:
            self._first, self.start = segment, min(filter(None, moments), default=None)
        follows = self._previous is not None and self._previous.file_tags is segment.file_tags
        latest = max(self._bases.values(), default=0.0)
        for trace, moment in zip(segment.traces, moments, strict=True):
            if follows and trace.x0 > 0:
                self._bases.setdefault(trace.key, latest)
            else:
                self._bases[trace.key] = self._since_start(moment)
        self._previous = segment
        return [self._bases[trace.key] for trace in segment.traces]

    def findings(self) -> Iterator[Finding]:
        if self.start or self._first is None:
            return
        trace, place = self._first.traces[0], f"above line {self._first.line}"
        if _TIME.fullmatch(trace.time) and self._is_ambiguous(trace.date):
            yield stamps.ambiguous_date(trace.date, place).model_copy(
                update={"severity": "warning"}
            )
            return
        lost = (
            " A spreadsheet has dropped the hour."
            if re.fullmatch(r"\d+:\d\d[.,]\d+", trace.time)
            else ""
        )
        message = (
            f'"{trace.date} {trace.time}" is not a start.{lost} State it in the run log\'s start '
            "column, or with --set start=2025-03-14T09:30:00."
        )
        yield warning("no-start", message, place=place, setting="start")

    def _since_start(self, moment: datetime | None) -> float:
        if moment is None or self.start is None:
            return 0.0
        shift = (self._zone.utcoffset(moment) or timedelta()) - (
            self._zone.utcoffset(self.start) or timedelta()
        )
        return (moment - self.start - shift).total_seconds()

    def _moment(self, trace: Trace) -> datetime | None:
        if trace.date not in self._dates:
            self._dates[trace.date] = self._date(trace.date)
        day, time = self._dates[trace.date], _TIME.fullmatch(trace.time)
        if day is None or time is None or trace.declared == 0:
            return None
        hour, minute, second = map(int, time.groups()[:3])
        hour = hour % 12 + 12 * (time[5] == "PM") if time[5] else hour
        with suppress(ValueError):
            micro = int((time[4] or "").ljust(6, "0"))
            return datetime(day.year, day.month, day.day, hour, minute, second, micro)
        return None

    def _date(self, cell: str) -> date | None:
        days = stamps.days(_stamp(cell), day_first=bool(self._hints.day_first))[0]
        if math.isnan(days) or self._is_ambiguous(cell):
            return None
        found = date(1970, 1, 1) + timedelta(int(days))
        return found if found.year >= _FIRST_YEAR else None

    def _is_ambiguous(self, cell: str) -> bool:
        return self._hints.day_first is None and bool(np.any(stamps.two_ways(_stamp(cell))))


def _stamp(cell: str) -> stamps.Stamps:
    return stamps.stamps(pa.array([cell]))
