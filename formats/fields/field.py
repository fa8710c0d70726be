"""The vector maps of a run, which need not fit in memory."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from formats.fields.plane import AXES, COMPONENTS, Plane
from formats.samples import Samples, Stretch

VALID_VECTORS = "valid_vectors"
"""The first channel of a run that has a field. It counts each frame's valid vectors."""
FLAGS = "vector_flag"
FRAME = "frame"
"""Stands for time where the frames have none."""
RESERVED_NAMES = (*AXES, *COMPONENTS, FLAGS, FRAME)

_NODES_A_PIECE = 1 << 18


class Flag(IntEnum):
    """What the PIV software said of a vector. Only a valid one enters statistics."""

    VALID = 0
    REJECTED = 1
    MASKED = 2
    INTERPOLATED = 3
    MISSING = 4


@dataclass(frozen=True)
class Field:
    """Samples run frame by frame, then row by row, and are sliced in whole frames."""

    plane: Plane
    velocities: tuple[Samples, ...]
    """One for each of the plane's components."""
    flags: Samples

    @property
    def frames(self) -> int:
        return len(self.flags) // self.plane.nodes

    @property
    def samples(self) -> tuple[Samples, ...]:
        return (*self.velocities, self.flags)

    def spans(self) -> Iterator[range]:
        """The frames, in pieces of a bounded size."""
        step = max(_NODES_A_PIECE // self.plane.nodes, 1)
        return (range(self.frames)[first : first + step] for first in range(0, self.frames, step))

    def maps(self, samples: Samples, frames: range) -> NDArray[Any]:
        """Over (frame, row, column)."""
        nodes = self.plane.nodes
        return samples[frames.start * nodes : frames.stop * nodes].reshape(-1, *self.plane.shape)

    def valid(self, frames: range) -> NDArray[np.float64]:
        """Over (component, frame, row, column), with NaN for a vector that is not valid."""
        vectors = np.stack([self.maps(each, frames) for each in self.velocities], dtype=np.float64)
        np.copyto(vectors, np.nan, where=self.maps(self.flags, frames) != Flag.VALID)
        return vectors

    def only(self, frames: range) -> Self:
        kept = range(frames.start * self.plane.nodes, frames.stop * self.plane.nodes)
        velocities = tuple(Stretch(each, kept) for each in self.velocities)
        return replace(self, velocities=velocities, flags=Stretch(self.flags, kept))
