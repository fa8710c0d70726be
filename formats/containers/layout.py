"""From the contents of a MATLAB, HDF5 or NetCDF file to channels on their time axes."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import takewhile, zip_longest
from pathlib import Path

import numpy as np

from formats import limits
from formats.clocks import Clock, even_seconds, on_one_origin
from formats.containers.columns import Column, columns, name_list
from formats.containers.contents import Array, Contents, Place
from formats.containers.time_columns import (
    clock_of,
    is_chosen,
    is_declined,
    looks_like_time,
    not_found,
)
from formats.facts import MANDATORY
from formats.findings import note
from formats.header_facts import header_facts
from formats.hints import Hints
from formats.names import channel_name
from formats.recording import Channel, Recording
from formats.samples import pieces

_RATES = ("fs", "rate", "sample_rate", "sampling_rate", "sampling_frequency", "sample_frequency")
_STEPS = ("dt", "time_step", "sample_interval", "sampling_interval")
_UNTIMED = "no time goes with them. Pass --rate HZ to read them too."


def recording_of(contents: Contents, path: Path, hints: Hints) -> Recording:
    size = sum(math.prod(each.data.shape) * each.data.dtype.itemsize for each in contents.arrays)
    limits.check_expansion(path.stat().st_size, size)
    found = _all_columns(contents, hints)
    times = _times(found, hints)
    timed = _by_clock(contents, found, _one_in_each_place(times), hints)
    is_untimed = not times and any(clock.seconds is None for clock in timed)
    if is_untimed and hints.time_column and not is_declined(hints):
        raise not_found(hints, (each.channel for each in found))
    axes, start = on_one_origin(_with_short_names(contents, timed))
    stated = {
        key: _nearest_text(contents, key, key + "time" * (key == "start")) for key in MANDATORY
    }
    facts, doubts = header_facts(stated | ({"start": start} if start else {}))
    return Recording(contents.format, axes, facts, (*contents.findings(), *doubts))


def _all_columns(contents: Contents, hints: Hints) -> list[Column]:
    vectors = {
        array: columns(contents, array, array.long_axes[0])
        for array in contents.arrays
        if len(array.long_axes) == 1
    }
    times = _times([each for (each,) in vectors.values()], hints)
    found: list[Column] = []
    for array in contents.arrays:
        found += vectors.get(array) or columns(contents, array, _along(contents, array, times))
        limits.check_channels(len(found) - len(times))
    return found


def _times(found: list[Column], hints: Hints) -> list[Column]:
    if is_declined(hints):
        return []
    chosen = [each for each in found if is_chosen(each.place[-1], each.channel, hints)]
    return chosen or [each for each in found if looks_like_time(each.place[-1], each.channel)]


def _along(contents: Contents, matrix: Array, times: list[Column]) -> int:
    """The direction of time: as a time vector or a list of names shows it, or else the longer."""

    def evidence(axis: int) -> tuple[bool, bool, bool, int]:
        length = matrix.data.shape[axis]
        return (
            any(each.dimension in matrix.dimensions[axis : axis + 1] for each in times),
            any(len(each) == length for each in times),
            bool(name_list(contents, matrix, math.prod(matrix.data.shape) // length)),
            length,
        )

    return max(matrix.long_axes, key=evidence)


def _one_in_each_place(times: list[Column]) -> list[Column]:
    """Where rival times fit the same channels, the plainest name wins; the rest are channels."""
    chosen: dict[object, Column] = {}
    for each in sorted(
        times, key=lambda each: (each.place[-1].lower() != "time", len(each.place[-1]))
    ):
        chosen.setdefault((each.place[:-1], len(each), each.dimension), each)
    return [each for each in times if each in chosen.values()]


def _by_clock(
    contents: Contents, found: list[Column], times: list[Column], hints: Hints
) -> dict[Clock, list[Column]]:
    clocks = _clocks(contents, times, hints)

    @cache
    def at_rate(count: int, step: float | None) -> Clock:
        if step is None:
            return Clock(None)
        message = f"Time is counted at {1 / step:g} Hz, which the file states."
        contents.noted.append(note("time-from-rate", message))
        return Clock(even_seconds(count, step))

    timed: defaultdict[Clock, list[Column]] = defaultdict(list)
    for column in (each for each in found if each not in clocks):
        step = _step(contents, column.place, times)
        time = _time_for(column, times, from_anywhere=step is None)
        clock = clocks[time] if time else at_rate(len(column), None if hints.rate else step)
        timed[clock].append(column)
    return timed if hints.rate else _without_strays(contents, timed)


def _without_strays(
    contents: Contents, timed: dict[Clock, list[Column]]
) -> dict[Clock, list[Column]]:
    """Beside time series, an array with no time is something else, such as a calibration."""
    kept = {clock: group for clock, group in timed.items() if clock.seconds is not None}
    strays = (each for clock, group in timed.items() if clock not in kept for each in group)
    for column in strays if kept else ():
        contents.skip(column.place, _UNTIMED)
    return kept or timed


def _clocks(contents: Contents, times: list[Column], hints: Hints) -> dict[Column, Clock]:
    """Copies of one time vector, as each struct of a simulation has, are one clock."""
    clocks: dict[Column, Clock] = {}
    for time in times:
        clock, finding = clock_of(
            time.place[-1],
            time.channel,
            hints,
            calendar=contents.text(time.place, "calendar"),
            matlab=contents.format == "matlab",
        )
        known = dict.fromkeys(clocks.values())
        clocks[time] = next((other for other in known if _agree(other, clock)), clock)
        if clocks[time] is clock:
            contents.noted.append(finding)
    return clocks


def _agree(one: Clock, other: Clock) -> bool:
    if one.zero != other.zero or one.seconds is None or other.seconds is None:
        return False
    pairs = zip_longest(pieces(one.seconds), pieces(other.seconds), fillvalue=np.empty(0))
    return all(np.array_equal(*pair) for pair in pairs)


def _time_for(column: Column, times: list[Column], *, from_anywhere: bool) -> Column | None:
    """The nearest time of the same length in its group or above; else the only one that fits."""
    fitting = [t for t in times if (len(t), t.dimension) == (len(column), column.dimension)]
    above = [t for t in fitting if column.place[: len(t.place) - 1] == t.place[:-1]]
    only = fitting[0] if from_anywhere and len(fitting) == 1 else None
    return max(above, key=lambda time: len(time.place), default=only)


def _step(contents: Contents, place: Place, times: list[Column]) -> float | None:
    """From the nearest rate or interval, unless that describes a time vector beside it."""
    for scope in (place[:depth] for depth in range(len(place), -1, -1)):
        if any(time.place[:-1] == scope for time in times):
            return None
        for keys, power in ((_RATES, -1), (_STEPS, 1)):
            match contents.stated(scope, keys):
                case [np.number() as number] if 0 < number < np.inf:
                    return float(str(number)) ** power  # A single's 0.01 is 0.01.
    return None


def _with_short_names(
    contents: Contents, timed: dict[Clock, list[Column]]
) -> dict[Clock, list[Channel]]:
    """A struct or group that holds every channel is no part of their cleaned names."""
    groups = {each.place[:-1] for group in timed.values() for each in group}
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, zip(*groups, strict=False))))

    def named(column: Column) -> Channel:
        return replace(column.channel, name=channel_name(contents.name(column.place[shared:])))

    return {clock: list(map(named, group)) for clock, group in timed.items()}


def _nearest_text(contents: Contents, *keys: str) -> str | None:
    """Metadata stands at the top of the file, or in a struct or group there."""
    channels = {array.place for array in contents.arrays}
    scopes = dict.fromkeys([(), *(place[:-1] for place in contents.about if len(place) == 2)])
    return next(filter(None, (contents.text(s, *keys) for s in scopes if s not in channels)), None)
