"""From the readings of a clock to seconds since the first, across midnight and summer time."""

from collections.abc import Iterator
from datetime import datetime, timedelta, timezone
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from formats.findings import Finding, note, warning
from formats.samples import Samples, pieces
from formats.spool import Spool
from formats.text.stamps import DAY_NANOS
from formats.timing import Reversed

READING = np.dtype([("wall", "i8"), ("offset", "f4")])
"""Nanoseconds since 1970 as a clock shows them, and its seconds east of UTC, or NaN."""

_SECOND = 10**9
_HOUR = 3600 * _SECOND
_QUARTER = _HOUR // 4
_EPOCH = datetime(1970, 1, 1)
Nanos = NDArray[np.int64]


class Timeline(NamedTuple):
    seconds: Samples
    start: str | None = None
    """The instant of time zero."""
    findings: tuple[Finding, ...] = ()


class _ClockNotChangedError(Exception):
    """The readings run straight through a change of the zone's clocks."""


def iso(wall: int, offset: float = np.nan) -> str:
    moment = _EPOCH + timedelta(microseconds=wall // 1000)
    zone = None if np.isnan(offset) else timezone(timedelta(seconds=float(offset)))
    return moment.replace(tzinfo=zone).isoformat()


def timeline(readings: Samples, zone: str | None) -> Timeline:
    """Seconds since the earliest end of `readings`. Those with no offset are in `zone`."""
    first, last = readings[0:1][0], readings[len(readings) - 1 : len(readings)][0]
    if last["wall"] < first["wall"] and _mostly_falls(readings):
        turned = _forward(Reversed(readings), zone)
        return turned._replace(seconds=Reversed(turned.seconds))
    return _forward(readings, zone)


def _mostly_falls(readings: Samples) -> bool:
    steps = np.diff(readings[0:1000]["wall"])
    return bool((steps < 0).sum() > (steps > 0).sum())


def _forward(readings: Samples, zone: str | None) -> Timeline:
    first = readings[0:1][0]
    start = iso(int(first["wall"]), first["offset"])
    if not np.isnan(first["offset"]):
        return Timeline(_since_first(_as_stated(readings, first["offset"])), start)
    if zone is None:
        return Timeline(_since_first(_as_stated(readings, 0)), start)
    clock = _ZoneClock(ZoneInfo(zone))
    try:
        seconds = _since_first(clock.in_utc(piece["wall"]) for piece in pieces(readings))
    except _ClockNotChangedError:
        message = (
            f"The clocks changed in {zone} during this record, but the file's did not, so time is "
            "counted as it reads. To state its zone, pass --timezone, or set "
            "reading: {timezone: …} in campaign.yaml."
        )
        finding = warning("clock-not-changed", message, setting="timezone")
        return Timeline(_since_first(_as_stated(readings, 0)), start, (finding,))
    if len(clock.offsets) == 1:
        return Timeline(seconds, start)
    message = f"The file's clock has no zone; {zone} was taken, with its change of summer time."
    start = iso(int(first["wall"]), clock.offsets[0] / _SECOND)
    return Timeline(seconds, start, (note("zone-assumed", message),))


def _as_stated(readings: Samples, otherwise: float) -> Iterator[Nanos]:
    for piece in pieces(readings):
        offsets = np.where(np.isnan(piece["offset"]), otherwise, piece["offset"])
        yield piece["wall"] - offsets.astype(np.int64) * _SECOND


def _since_first(instants: Iterator[Nanos]) -> Spool:
    seconds, origin = Spool(), None
    for piece in instants:
        origin = piece[0] if origin is None else origin
        seconds.append((piece - origin) / _SECOND)
    return seconds


class _ZoneClock:
    """A repeated hour is the earlier one until the readings step back, and then the later."""

    def __init__(self, zone: ZoneInfo) -> None:
        self.offsets: list[int] = []
        """Those that were used, in order of their first use."""
        self._zone = zone
        self._previous: int | None = None
        self._is_hourly = False
        self._pass = 0
        """Which pass through a repeated hour the previous reading was in; 0 if in none."""

    def in_utc(self, wall: Nanos) -> Nanos:
        earlier, later = self._offsets(wall)
        if (earlier < later).any():
            raise _ClockNotChangedError
        repeated = earlier > later
        steps = np.diff(wall, prepend=wall[0] - 1 if self._previous is None else self._previous)
        after_repeated = np.concatenate(([self._pass > 0], repeated[:-1]))
        for at in np.flatnonzero(repeated | after_repeated):
            self._pass = self._next_pass(int(steps[at]), is_repeated=bool(repeated[at]))
            earlier[at] = later[at] if self._pass == 2 else earlier[at]
        self._previous = int(wall[-1])
        used = earlier[np.flatnonzero(np.diff(earlier, prepend=earlier[0] - 1))].tolist()
        self.offsets = list(dict.fromkeys([*self.offsets, *used]))
        return wall - earlier

    def _next_pass(self, step: int, *, is_repeated: bool) -> int:
        if not is_repeated:
            if self._pass == 1 and step < _HOUR:
                raise _ClockNotChangedError
            return 0
        if self._pass == 0 or step > _HOUR:
            return 1
        hourly_repeat = step == 0 and self._is_hourly
        return 2 if step < -60 * _SECOND or hourly_repeat else self._pass

    def _offsets(self, wall: Nanos) -> tuple[Nanos, Nanos]:
        """The zone's offset at each reading, taken as the earlier and as the later instant."""
        self._is_hourly = not (wall % _HOUR).any()
        days, which = np.unique(wall // DAY_NANOS * DAY_NANOS, return_inverse=True)
        before = self._at(days - _HOUR, fold=0)[which]
        changing = before != self._at(days + DAY_NANOS + _HOUR, fold=1)[which]
        quarters, which = np.unique(wall[changing] // _QUARTER * _QUARTER, return_inverse=True)
        earlier, later = before, before.copy()
        earlier[changing] = self._at(quarters, fold=0)[which]
        later[changing] = self._at(quarters, fold=1)[which]
        return earlier, later

    def _at(self, walls: Nanos, *, fold: int) -> Nanos:
        moments = (_EPOCH + timedelta(seconds=wall // _SECOND) for wall in walls.tolist())
        offsets = (self._zone.utcoffset(each.replace(fold=fold)) or timedelta() for each in moments)
        return np.array([int(each.total_seconds()) * _SECOND for each in offsets], np.int64)


def without_dates(nanos: Samples) -> Spool:
    """Seconds since the first of some times of day, which may run past midnight.

    Times that a spreadsheet has cut down to minutes and seconds may run past the hour.
    """
    period = _HOUR if all(piece.max() < _HOUR for piece in pieces(nanos)) else DAY_NANOS
    seconds, previous, total = Spool(), nanos[0:1][0], 0.0
    for piece in pieces(nanos):
        steps = np.diff(piece, prepend=previous)
        elapsed = total + np.cumsum(np.where(steps < -period / 2, steps + period, steps))
        seconds.append(elapsed / _SECOND)
        previous, total = piece[-1], elapsed[-1]
    return seconds
