"""The cheap checks that every run goes through on its way in. They change no sample."""

import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from numpy.typing import NDArray

from formats.findings import Finding, warning
from formats.recording import Axis, Channel, Recording
from formats.samples import PIECE, Samples
from tankstats.screening import Fault, screen, screen_time

PREFIX = "screening-"
"""Of the codes of these findings."""

_LONG = 100_000
"""From so many samples on, two channels are screened at once."""
_READING = threading.Lock()
"""Not every file can be read by two threads."""


def screened(recording: Recording) -> Iterator[Finding]:
    for number, axis in enumerate(recording.axes, start=1):
        if axis.seconds is not None:
            place = "time" if len(recording.axes) == 1 else f"time axis {number}"
            yield from _findings(axis.seconds, axis, screen_time, place, overlap=1)
        counts = 1 if recording.field and number == 1 else 0  # Of valid vectors: no measurement.
        with ThreadPoolExecutor(2) as pool:
            each = pool.map if len(axis) >= _LONG else map
            found = list(each(partial(_of_channel, axis), axis.channels[counts:]))
        yield from chain.from_iterable(found)


def _of_channel(axis: Axis, channel: Channel) -> list[Finding]:
    return _findings(channel.values, axis, screen, f"channel {channel.name}")


def _findings(
    samples: Samples,
    axis: Axis,
    check: Callable[[NDArray[Any]], tuple[Fault, ...]],
    place: str,
    overlap: int = 0,
) -> list[Finding]:
    """Pieces are of equal length, so that no short last one is judged on its own."""
    length = -(-len(samples) // -(-len(samples) // PIECE))
    faults: dict[str, Fault] = {}
    for first in range(0, len(samples), length):
        with _READING:
            piece = samples[first : first + length + overlap]
        for fault in check(piece):
            earlier = faults.get(fault.kind, Fault(fault.kind, 0, first + fault.first))
            faults[fault.kind] = replace(earlier, count=earlier.count + fault.count)
    return [
        warning(PREFIX + fault.kind, f"{fault.describe(_moment(axis, fault.first))}.", place=place)
        for fault in faults.values()
    ]


def _moment(axis: Axis, index: int) -> str:
    """With its time as windows count it, where it has one."""
    with _READING:
        second = math.nan if axis.seconds is None else float(axis.seconds[index : index + 1][0])
    return f"sample {index + 1}" + (f" ({second:.10g} s)" if math.isfinite(second) else "")
