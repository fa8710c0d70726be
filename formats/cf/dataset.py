"""Access to NetCDF files. The library is not thread-safe, so every call holds one lock."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from formats.findings import RefusalError, error

LOCK = threading.RLock()

CHUNK = 1 << 16
"""Samples in a chunk of the files that we write."""

CHUNK_CACHE_BYTES = 1 << 20
"""For each variable. The library's default would hold a wide file in memory whole."""

_last_opened: dict[tuple[object, ...], netCDF4.Dataset] = {}


@contextmanager
def opened(path: Path) -> Iterator[netCDF4.Dataset]:
    """`path`, open for reading raw values. The last file stays open, as opening is slow."""
    with LOCK:
        try:
            status = path.stat()
            identity = (path, status.st_ino, status.st_mtime_ns, status.st_size, os.getpid())
            if identity not in _last_opened:
                close()
                _last_opened[identity] = netCDF4.Dataset(path)
                _last_opened[identity].set_auto_maskandscale(False)
            yield _last_opened[identity]
        except (OSError, RuntimeError) as fault:
            reason = getattr(fault, "strerror", None) or fault
            message = f"It is damaged or missing ({reason}). In an archive, run tankbook verify."
            raise RefusalError(error("damaged", message, file=path.name)) from None


def close() -> None:
    with LOCK:
        while _last_opened:
            _last_opened.popitem()[1].close()


@dataclass(frozen=True)
class StoredSamples:
    """A variable of a NetCDF file, read when it is sliced."""

    path: Path
    name: str
    dtype: np.dtype[Any]
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        with opened(self.path) as dataset:
            variable = dataset[self.name]
            variable.set_var_chunk_cache(size=CHUNK_CACHE_BYTES)
            return np.asarray(variable[span], dtype=self.dtype)
