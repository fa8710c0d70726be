"""A column that grows as a file is read, and moves to disk when memory is short."""

import tempfile
import threading
import weakref
from bisect import bisect_right
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

MEMORY_BYTES = 64 << 20
"""What all spools of a process hold in memory together."""


class _Scratch:
    """An anonymous temporary file, shared so that a thousand channels take one descriptor."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(prefix="tankbook-", buffering=0)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def write(self, array: NDArray[Any]) -> int:
        rest = array.view(np.uint8).data
        with self._lock:
            offset = self._file.seek(0, 2)
            while rest:
                rest = rest[self._file.write(rest) :]
        return offset

    def read_into(self, array: NDArray[Any], offset: int) -> None:
        with self._lock:
            self._file.seek(offset)
            if self._file.readinto(array.view(np.uint8).data) != array.nbytes:
                raise OSError("A temporary file was cut short.")


class _OnDisk(NamedTuple):
    scratch: _Scratch
    offset: int


class _Store:
    """Shares out the memory allowance. The scratch file goes when its last spool does."""

    def __init__(self) -> None:
        self._held = 0
        self._scratch: weakref.ref[_Scratch] | None = None

    def keep(self, array: NDArray[Any], *, in_memory: bool) -> NDArray[Any] | _OnDisk:
        if in_memory and self._held + array.nbytes <= MEMORY_BYTES:
            kept = array.copy()
            self._held += kept.nbytes
            weakref.finalize(kept, self._release, kept.nbytes).atexit = False
            return kept
        scratch = (self._scratch and self._scratch()) or _Scratch()
        self._scratch = weakref.ref(scratch)
        return _OnDisk(scratch, scratch.write(array))

    def _release(self, size: int) -> None:
        self._held -= size


_STORE = _Store()


class Spool:
    """`Samples` that are appended in pieces."""

    def __init__(self, dtype: DTypeLike = np.float64, *, in_memory: bool = True) -> None:
        """Without `in_memory`, every piece goes to disk."""
        self._in_memory = in_memory
        self._dtype = np.dtype(dtype)
        self._pieces: list[NDArray[Any] | _OnDisk] = []
        self._starts = [0]

    @property
    def dtype(self) -> np.dtype[Any]:
        return self._dtype

    def __len__(self) -> int:
        return self._starts[-1]

    def append(self, array: ArrayLike) -> None:
        piece = np.ascontiguousarray(array, self._dtype).reshape(-1)
        if piece.size:
            self._pieces.append(_STORE.keep(piece, in_memory=self._in_memory))
            self._starts.append(len(self) + piece.size)

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        first, stop, step = span.indices(len(self))
        if step != 1:
            raise ValueError("Samples are read with a step of 1.")
        result = np.empty(max(stop - first, 0), self._dtype)
        position, index = first, bisect_right(self._starts, first) - 1
        while position < stop:
            end = min(stop, self._starts[index + 1])
            self._fill(
                result[position - first : end - first], index, position - self._starts[index]
            )
            position, index = end, index + 1
        return result

    def _fill(self, target: NDArray[Any], index: int, skip: int) -> None:
        piece = self._pieces[index]
        if isinstance(piece, _OnDisk):
            piece.scratch.read_into(target, piece.offset + skip * self._dtype.itemsize)
        else:
            target[:] = piece[skip : skip + len(target)]
