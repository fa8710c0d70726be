"""Few enough points to draw, with no peak lost."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tankstats.series import Indices


def extremes(values: NDArray[Any], buckets: int) -> Indices:
    """The rising indices of both ends, and of each bucket's lowest and highest sample.

    A bucket's first missing sample is among them too, so that a drawn line breaks there.
    """
    count = len(values)
    if count <= 2 * buckets:
        return np.arange(count)
    size = -(-count // buckets)
    rows = np.pad(values, (0, -count % size), mode="edge").reshape(-1, size)
    valid = np.isfinite(rows)
    lowest = np.where(valid, rows, np.inf).argmin(axis=1)
    highest = np.where(valid, rows, -np.inf).argmax(axis=1)
    missing = np.where(valid.all(axis=1), lowest, valid.argmin(axis=1))
    chosen = np.stack([lowest, highest, missing]) + size * np.arange(len(rows))
    return np.union1d(chosen, [0, count - 1])
