"""Columns of numbers that need not fit in memory."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

PIECE = 1 << 20
"""How many samples are handled at a time."""


class Samples(Protocol):
    """One dimension of numbers, in memory or on disk. A numpy array is one."""

    @property
    def dtype(self) -> np.dtype[Any]: ...

    def __len__(self) -> int: ...

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        """The samples in `span`, whose step is 1. A missing sample is NaN."""


def pieces(samples: Samples) -> Iterator[NDArray[Any]]:
    for first in range(0, len(samples), PIECE):
        yield samples[first : first + PIECE]


@dataclass(frozen=True)
class Mapped:
    """`source` passed through a function of each sample, as it is read."""

    source: Samples
    function: Callable[[NDArray[Any]], NDArray[Any]]
    dtype: np.dtype[Any]

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        return np.asarray(self.function(self.source[span]), dtype=self.dtype)


@dataclass(frozen=True)
class Stretch:
    """The samples of `source` at the consecutive `positions`."""

    source: Samples
    positions: range

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.source.dtype

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        wanted = self.positions[span]
        return self.source[wanted.start : wanted.stop]
