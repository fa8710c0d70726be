"""Columns of numbers that need not fit in memory."""

from collections.abc import Iterator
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
