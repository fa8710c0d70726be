"""MATLAB files up to version 7, read a variable at a time with scipy."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
from scipy.io.matlab import MatlabFunction, MatlabObject, MatlabOpaque

from formats import limits
from formats.containers.contents import MATLAB_OBJECTS, NOT_NUMBERS, Array, Contents, Place
from formats.containers.layout import recording_of
from formats.description import MAT_HEADER_BYTES
from formats.findings import Finding, warning
from formats.hints import Hints
from formats.recording import Recording

_COMPRESSED = 15


@contextmanager
def opened(path: Path, hints: Hints) -> Iterator[Recording]:
    contents = Contents("matlab", ".")
    for name, value in variables(path, contents.noted):
        _walk(value, (name,), contents)
    yield recording_of(contents, path, hints)


def variables(path: Path, findings: list[Finding]) -> Iterator[tuple[str, Any]]:
    """Each is given to scipy as a file of its own, so objects keep their names, and so that the
    variables before a cut are kept."""
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(MAT_HEADER_BYTES)
        order, total = "<" if header.endswith(b"IM") else ">", 0
        while tag := file.read(8):
            kind, length = struct.unpack(f"{order}II", tag.ljust(8, b"\xff"))
            if length > size - file.tell():
                message = "The file is cut short. Its last variable, and any after it, are lost."
                findings.append(warning("truncated", message))
                return
            data = file.read(length)
            total += _unpacked_size(data, size, total) if kind == _COMPRESSED else length
            yield from _loaded(b"".join([header, tag, data]))


def _unpacked_size(data: bytes, file_size: int, before: int) -> int:
    stream, size = zlib.decompressobj(), 0
    for first in range(0, len(data), 1 << 14):
        size += len(stream.decompress(data[first : first + (1 << 14)]))
        limits.check_expansion(file_size, before + size)
    return size


def _loaded(data: bytes) -> Iterator[tuple[str, Any]]:
    """MATLAB stores whole doubles as small integers; `mat_dtype` gives them their class back."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", np.exceptions.ComplexWarning)
        try:
            loaded = scipy.io.loadmat(io.BytesIO(data), mat_dtype=True)
        except np.exceptions.ComplexWarning:  # It would drop the imaginary part.
            loaded = scipy.io.loadmat(io.BytesIO(data))
    for name, value in loaded.items():
        if isinstance(value, MatlabOpaque):
            yield value[0][0].decode(errors="replace") if name == "None" else name, value
        elif not name.startswith("__"):
            yield name, value


def _walk(value: Any, place: Place, contents: Contents) -> None:
    if not contents.enter(place):
        return
    if isinstance(value, MatlabOpaque | MatlabObject | MatlabFunction):
        contents.skip(place, MATLAB_OBJECTS)
    elif not isinstance(value, np.ndarray):
        contents.skip(place, NOT_NUMBERS)
    elif value.dtype.names:
        for inner, element in _elements(value, place, "({})"):
            for field in value.dtype.names:
                _walk(element[field], (*inner, field), contents)
    elif value.dtype.kind == "U":
        contents.state(place, value)
    elif value.dtype.kind == "O":
        _walk_cell(value, place, contents)
    else:
        contents.add(Array(place, value))


def _walk_cell(cell: Any, place: Place, contents: Contents) -> None:
    if all(
        isinstance(item, np.ndarray) and (item.dtype.kind == "U" or not item.size)
        for item in cell.flat
    ):
        contents.state(place, ["".join(item.flat) for item in cell.ravel(order="F")])
        return
    for inner, item in _elements(cell, place, "{{{}}}"):
        if item is not None:
            _walk(item, inner, contents)


def _elements(array: Any, place: Place, form: str) -> Iterator[tuple[Place, Any]]:
    for number, element in enumerate(array.ravel(order="F"), 1):
        index = form.format(number) if array.size > 1 else ""
        yield (*place[:-1], place[-1] + index), element
