"""Time axes: made from a rate, turned round, and moved to another origin."""

import hashlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.recording import Axis
from formats.samples import Samples, pieces


@dataclass(frozen=True)
class EvenSeconds:
    """The times of `count` samples at `rate`, computed when asked for."""

    count: int
    rate: float
    dtype = np.dtype(np.float64)

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, span: slice, /) -> NDArray[np.float64]:
        return np.arange(*span.indices(self.count), dtype=np.float64) / self.rate


@dataclass(frozen=True)
class Shifted:
    seconds: Samples
    by: float
    dtype = np.dtype(np.float64)

    def __len__(self) -> int:
        return len(self.seconds)

    def __getitem__(self, span: slice, /) -> NDArray[np.float64]:
        return self.seconds[span] + self.by


@dataclass(frozen=True)
class Reversed:
    samples: Samples

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.samples.dtype

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        first, stop, _ = span.indices(len(self))
        return self.samples[len(self) - stop : len(self) - first][::-1].copy()


def is_newest_first(seconds: Samples) -> bool:
    """Whether time falls from the first sample to the last, and never rises on the way."""
    if len(seconds) < 2 or not seconds[0:1][0] > seconds[len(seconds) - 1 : len(seconds)][0]:
        return False
    previous = np.inf
    for piece in pieces(seconds):
        if piece[0] > previous or (piece[1:] > piece[:-1]).any():
            return False
        previous = piece[-1]
    return True


def turned_round(axis: Axis) -> Axis:
    channels = tuple(replace(each, values=Reversed(each.values)) for each in axis.channels)
    seconds = None if axis.seconds is None else Reversed(axis.seconds)
    return replace(axis, seconds=seconds, channels=channels)


def fingerprint(samples: Samples) -> bytes:
    """The same for equal samples, by which channels that share a time axis are found."""
    digest = hashlib.sha256()
    for piece in pieces(samples):
        digest.update(np.ascontiguousarray(piece).data)
    return digest.digest()
