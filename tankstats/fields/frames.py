"""The frames of one run, read in pieces so that their number costs no memory."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tankstats.series import Floats

_NODES_A_PIECE = 1 << 18


@dataclass(frozen=True)
class Frames:
    read: Callable[[range], Floats]
    """Gives a fresh array of the vectors of these frames."""
    shape: tuple[int, int, int]
    """Components, rows and columns."""
    phases: Floats
    """Of each frame, in radians; zeros in a steady flow."""

    @property
    def count(self) -> int:
        return len(self.phases)

    def pieces(self) -> Iterator[tuple[Floats, Floats]]:
        """The phases and the vectors of a few frames at a time."""
        step = max(_NODES_A_PIECE // (self.shape[1] * self.shape[2]), 1)
        for first in range(0, self.count, step):
            span = slice(first, first + step)
            yield self.phases[span], self.read(range(self.count)[span])

    def scaled(self, factor: float) -> Self:
        return self if factor == 1 else replace(self, read=lambda span: factor * self.read(span))

    def without(self, spurious: Callable[[Floats, Floats], NDArray[np.bool_]]) -> Self:
        """Less the vectors that `spurious` finds, given their phases and the vectors."""

        def read(span: range) -> Floats:
            vectors = self.read(span)
            np.copyto(vectors, np.nan, where=spurious(self.phases[span.start : span.stop], vectors))
            return vectors

        return replace(self, read=read)

    def history(self, row: int, column: int) -> Floats:
        """Of one node, over (component, frame)."""
        return np.hstack([vectors[:, :, row, column].copy() for _, vectors in self.pieces()])


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """NaN where `bottom` is not above zero."""
    return np.divide(top, np.where(np.greater(bottom, 0), bottom, np.nan))


def pulse_interval(displacement: float, carriage_speed: float) -> float:
    """Δt = Δx/(U/2): a wake's speeds run from 0 to U, so half of U stands for them (Han §4.1)."""
    return displacement / (carriage_speed / 2)
