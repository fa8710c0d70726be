"""One channel of an LVM file, through all its segments."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.readers.lvm.segment import Trace
from formats.samples import Mapped, Samples, Stretch, pieces
from formats.spool import Spool
from formats.text.columns import NumberColumn

_SECONDS_SINCE_1904 = 2e9
"""An x beyond this is LabVIEW's clock, and not a count from the start."""


class Placed(NamedTuple):
    """A channel's part of a segment, and the seconds at which its x is zero."""

    segment_line: int
    trace: Trace
    base: float


class Track:
    def __init__(self, first: Placed, rate: float | None) -> None:
        self.first = first
        self.column = NumberColumn("point")
        self.length = 0
        """Empty cells after the last sample are not samples."""
        self.declared = 0.0
        self.was_moved = False
        """Whether a segment would have begun before the end of the one before."""
        self.rate = rate
        self._x = Spool()
        self._by_header = Spool()
        self._segment_line = -1
        self._origin, self._count, self._step = 0.0, 0, math.nan

    @property
    def values(self) -> Samples:
        return Stretch(self.column.values, range(self.length))

    def step(self, trace: Trace) -> float:
        """``Delta_X``, or what it was rounded from if a stated rate shows that."""
        if self.rate and math.isclose(trace.delta_x, 1 / self.rate, rel_tol=1e-6, abs_tol=5.01e-7):
            return 1 / self.rate
        return trace.delta_x if trace.delta_x > 0 else math.nan

    def add_times(self, parts: list[tuple[Placed, int]], x: NDArray[np.float64] | None) -> None:
        """Time the next samples, given how many fall in each segment."""
        self._by_header.append(np.concatenate([self._counted(*part) for part in parts]))
        if x is not None:
            self._x.append(x)

    def _counted(self, part: Placed, count: int) -> NDArray[np.float64]:
        if part.segment_line != self._segment_line:
            last = self._origin + (self._count - 1) * self._step
            origin = part.base + part.trace.x0
            if self._count and origin <= last:
                origin, self.was_moved = last + self._step, True
            self._segment_line, self._origin, self._count = part.segment_line, origin, 0
            self._step = self.step(part.trace)
            self.declared += part.trace.declared
        self._count += count
        return self._origin + np.arange(self._count - count, self._count) * self._step

    @property
    def has_x(self) -> bool:
        return len(self._x) > 0

    def by_x(self) -> Samples | None:
        """The x column, unless it has a gap, restarts or stands still."""
        x = Stretch(self._x, range(self.length))
        if len(self._x) < self.length or not _rises(x):
            return None
        first = float(x[0:1][0])
        by = self.first.base - (first if first > _SECONDS_SINCE_1904 else 0)
        return Mapped(x, lambda piece: piece + by, x.dtype) if by else x

    def by_header(self) -> Samples | None:
        seconds = Stretch(self._by_header, range(self.length))
        return seconds if all(np.isfinite(piece).all() for piece in pieces(seconds)) else None


def _rises(x: Samples) -> bool:
    first = previous = x[0:1]
    for piece in pieces(x):
        if not (np.isfinite(piece).all() and (piece >= np.append(previous, piece[:-1])).all()):
            return False
        previous = piece[-1:]
    return len(x) == 1 or bool(previous[0] > first[0])
