"""Which column of a binary file is time, and what its numbers mean."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.channels import restated
from formats.clocks import Clock
from formats.findings import Finding, RefusalError, error, note, warning
from formats.hints import Hints
from formats.recording import Channel
from formats.samples import Mapped, Samples
from formats.time_units import (
    NO_TIME,
    in_seconds,
    is_unix_time,
    seconds_assumed,
    time_unit,
    unix_unit,
)
from formats.validation import suggestion

_CERTAIN = re.compile(r"(?i)(time|times|zeit|time_?stamps?|date_?time|datenum)([ _]?\d+)?")
_LIKELY = re.compile(r"t|t\d+|t_.+|tout|(?i:.*(time|zeit).*|sec|secs|seconds)")
_SUFFIX = re.compile(r"(?i).*[_ ](ns|us|ms|s|sec|min|hours|days)")
_SINCE = re.compile(r"(?i)\s*(\w+)\s+since\s+(.+)")
_ORIGIN = re.compile(
    r"(\d{1,4})-(\d\d?)-(\d\d?)(?:[T ]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?"
    r"\s*(?:Z|UTC|GMT)?\s*(?:([+-]?)(\d\d?):?(\d\d)?)?\s*"
)
_GREGORIAN = datetime(1582, 10, 15, tzinfo=UTC)
_UNIX_ZERO = datetime(1970, 1, 1, tzinfo=UTC)
_DATENUM_OF_1970 = 719529
_DATENUMS = (726000, 766000)


def is_chosen(name: str, channel: Channel, hints: Hints) -> bool:
    return hints.time_column in (name, channel.original_name, channel.name)


def is_declined(hints: Hints) -> bool:
    """``--time-column none``: every column is a channel."""
    return (hints.time_column or "").casefold() == NO_TIME


def not_found(hints: Hints, channels: Iterable[Channel]) -> RefusalError:
    """For a file with no time of its own; one campaign's setting may be meant for other files."""
    name = str(hints.time_column)
    advice = suggestion(name, (each.original_name for each in islice(channels, 100)))
    message = f'There is no channel "{name}" to take as time. {advice}'
    return RefusalError(error("no-time-column", message, setting="time_column"))


def looks_like_time(name: str, channel: Channel) -> bool:
    """By a name that is certain; or by rising values, with a likely name or a unit with a date."""
    units = channel.original_units or ""
    if _CERTAIN.fullmatch(name):
        return True
    if not _SINCE.match(units) and not (_LIKELY.fullmatch(name) and time_unit(units or "s")):
        return False
    first = channel.values[:1000]
    if _SINCE.match(units) and first[-1] < first[0]:
        first = first[::-1]
    return bool((first[1:] >= first[:-1]).all() and first[-1] > first[0])


def clock_of(
    name: str, channel: Channel, hints: Hints, *, calendar: str | None = None, matlab: bool = False
) -> tuple[Clock, Finding]:
    """The clock that a time column shows, and a statement of how it was taken."""
    label, values = channel.original_name, channel.values
    suffix = _SUFFIX.fullmatch(name)
    own = channel.original_units or (suffix[1].lower() if suffix else None)
    written = hints.units.get(label) or hints.units.get(name) or own
    first = float(_finite(values[:1], label)[0])
    if since := _SINCE.match(written or ""):
        clock = _dated(values, label, _known(since[1], label), _origin(since[2], label, calendar))
        return clock, note("time-column", f"Time is {label}, in {written}.")
    if matlab and not written and _DATENUMS[0] < first < _DATENUMS[1]:
        origin = _UNIX_ZERO.replace(tzinfo=None)
        clock = _dated(Mapped(values, _days_since_1970, np.dtype("f8")), label, "day", origin)
        message = f"{label} was taken as MATLAB serial dates. If not, pass --units {name}=s."
        return clock, warning("time-column", message, place=f"column {label}", setting="units")
    unit = _known(written, label) if written else unix_unit(first) or "s"
    if is_unix_time(first, unit):
        message = f"Time is {label}, taken as {unit} since 1970 in UTC."
        return _dated(values, label, unit, _UNIX_ZERO), note("time-column", message)
    clock, place = Clock(_seconds(values, label, unit, 0)), f"column {label}"
    if not written:
        return clock, seconds_assumed(label, values)
    if own and time_unit(own) not in (None, unit):
        return clock, restated("time", own, written, place)
    return clock, note("time-column", f"This is time, in {unit}.", place=place)


def _days_since_1970(datenums: NDArray[Any]) -> NDArray[Any]:
    return datenums.astype(np.float64) - _DATENUM_OF_1970


def _known(written: str, label: str) -> str:
    if unit := time_unit(written):
        return unit
    message = f'"{written}" is not a unit of time. Pass --units {label}=s, or --time-column NAME.'
    raise RefusalError(error("time-units", message, place=f"column {label}", setting="units"))


def _finite(values: NDArray[Any], label: str) -> NDArray[Any]:
    if not np.isfinite(values).all():
        message = "Some times are missing. Remove those samples, or pass --time-column NAME."
        raise RefusalError(
            error("missing-time", message, place=f"column {label}", setting="time_column")
        )
    return values


def _seconds(values: Samples, label: str, unit: str, zero: Any) -> Samples:
    """Whole numbers are subtracted as such: a double cannot hold nanoseconds since 1970."""
    wide = np.float64 if values.dtype.kind == "f" else np.int64

    def seconds(piece: NDArray[Any]) -> NDArray[Any]:
        return in_seconds(_finite(piece, label).astype(wide) - wide(zero), unit)

    return Mapped(values, seconds, np.dtype(np.float64))


def _dated(values: Samples, label: str, unit: str, origin: datetime) -> Clock:
    """Timestamps are counted from the earlier end of the record."""
    zero = _finite(np.concatenate([values[:1], values[len(values) - 1 :]]), label).min()
    start = origin + timedelta(seconds=in_seconds(zero.item(), unit))
    return Clock(_seconds(values, label, unit, zero), start)


def _origin(written: str, label: str, calendar: str | None) -> datetime:
    """The date after "since", which is in UTC unless it says otherwise (CF section 4.4)."""
    calendar = (calendar or "standard").lower()
    if (found := _ORIGIN.fullmatch(written)) and calendar.endswith(("standard", "gregorian")):
        year, month, day, hour, minute = (int(part or 0) for part in found.groups()[:5])
        offset = timedelta(hours=int(found[8] or 0), minutes=int(found[9] or 0))
        clock = timedelta(hours=hour, minutes=minute, seconds=float(found[6] or 0))
        origin = datetime(year, month, day, tzinfo=UTC) + clock
        if origin >= _GREGORIAN or calendar == "proleptic_gregorian":
            return origin + offset if found[7] == "-" else origin - offset
    message = (
        f'"{written}" in the {calendar} calendar is not a Gregorian date. Pass --units '
        f"{label}=UNIT to count plain time, and state the start."
    )
    raise RefusalError(error("time-units", message, place=f"column {label}", setting="units"))
