"""Any stretch of a long channel, thinned to its extremes at a cost that its length does not set.

The cache holds the channel's times and values, and for buckets of each of a few sizes the places
of their extremes. The files are mapped, so a zoom reads little and takes no lock on the NetCDF.
"""

import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from formats.recording import Axis, Channel
from formats.samples import PIECE
from reporting.cache import key
from tankstats.thinning import extremes

Array = NDArray[Any]

_BUCKET_SIZES = (16, 64, 256, 1024, 4096, 16384, 65536)
"""Each divides `PIECE`."""
_FEWEST_BUCKETS = 256


@dataclass(frozen=True)
class Pyramid:
    seconds: Array
    """Rising. A sample that has no time is left out."""
    values: Array
    levels: Mapping[int, Array]
    """By the size of a bucket, the rising indices of every bucket's extremes."""

    @classmethod
    def of(
        cls, axis: Axis, channel: Channel, digest: str, folder: Path, on_build: Callable[[], None]
    ) -> Self:
        """`digest` is of the file that holds the samples. `on_build` may refuse the first call."""

        def kept(compute: Callable[[], Array], *name: object) -> Array:
            return _kept(folder / f"{key('plot', digest, *name)}.npy", compute)

        def read_values() -> Array:
            on_build()
            return _in_order_of_time(axis, channel.values[:])

        values = kept(read_values, "values", channel.name)
        clock = axis.channels[0].name
        seconds = kept(lambda: _in_order_of_time(axis, _clock(axis)), "seconds", clock)
        sizes = (size for size in _BUCKET_SIZES if size * _FEWEST_BUCKETS <= len(values))
        levels = {size: kept(partial(_level, values, size), size, channel.name) for size in sizes}
        return cls(seconds, values, levels)

    def between(self, start: float | None, end: float | None) -> range:
        """The samples from `start` to `end`, both included."""
        first = 0 if start is None else np.searchsorted(self.seconds, start, "left")
        stop = len(self.seconds) if end is None else np.searchsorted(self.seconds, end, "right")
        return range(int(first), int(stop))

    def thinned(self, span: range, buckets: int) -> Array:
        """The indices of both ends of `span`, and of the extremes of about `buckets` parts."""
        size = max((size for size in self.levels if size * buckets <= len(span)), default=None)
        if size is None:
            return self._extremes(span, buckets)
        whole = range(-(-span.start // size) * size, span.stop // size * size)
        first, stop = np.searchsorted(self.levels[size], [whole.start, whole.stop])
        before = self._extremes(range(span.start, min(whole.start + 1, span.stop)), 1)
        after = self._extremes(range(max(whole.stop - 1, span.start), span.stop), 1)
        inner = self.levels[size][first:stop]
        inner = inner[(inner > before[-1]) & (inner < after[0])]
        candidates = np.concatenate([before, inner, after])
        return candidates[extremes(self.values[candidates], buckets)]

    def _extremes(self, span: range, buckets: int) -> Array:
        return span.start + extremes(self.values[span.start : span.stop], buckets)


def _clock(axis: Axis) -> Array:
    return np.arange(len(axis), dtype=float) if axis.seconds is None else axis.seconds[:]


def _in_order_of_time(axis: Axis, samples: Array) -> Array:
    seconds = _clock(axis)
    if np.all(seconds[1:] >= seconds[:-1]):
        return samples
    return samples[np.argsort(seconds, kind="stable")[: np.count_nonzero(~np.isnan(seconds))]]


def _level(values: Array, size: int) -> Array:
    found = []
    for first in range(0, len(values), PIECE):
        piece = values[first : first + PIECE]
        padded = np.pad(piece, (0, -len(piece) % size), mode="edge")
        indices = extremes(padded, len(padded) // size)
        found.append(first + indices[indices < len(piece)])
    return np.concatenate(found)


def _kept(path: Path, compute: Callable[[], Array]) -> Array:
    """The cache may be deleted, full or read-only at any time."""
    with suppress(OSError, ValueError, EOFError):
        return _mapped(path)
    array = compute()
    draft = path.with_name(f"{uuid.uuid4().hex}.npy")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            np.save(draft, array)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    return array


@lru_cache(maxsize=64)
def _mapped(path: Path) -> Array:
    return np.asarray(np.load(path, mmap_mode="r"))
