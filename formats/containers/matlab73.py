"""MATLAB version 7.3: HDF5, with each array transposed and its class in an attribute."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from formats.containers.contents import MATLAB_OBJECTS, NOT_NUMBERS, SMALL, Array, Contents, Place
from formats.containers.hdf5_tree import ELSEWHERE, is_elsewhere, members
from formats.containers.layout import recording_of
from formats.hints import Hints
from formats.recording import Recording

_NUMBERS = ("double", "single", "logical", "int", "uint")


@dataclass(frozen=True)
class _Transposed:
    dataset: Any
    shape: tuple[int, ...]
    dtype: Any

    def __getitem__(self, key: Any) -> Any:
        return self.dataset[key if key is Ellipsis else (..., *key[::-1])].T


@contextmanager
def opened(path: Path, hints: Hints) -> Iterator[Recording]:
    contents = Contents("matlab", ".")
    with h5py.File(path) as file:
        for place, node in members(file, (), contents):
            if not place[0].startswith("#"):
                _walk(node, place, contents)
        yield recording_of(contents, path, hints)


def _class(node: Any) -> str:
    name = node.attrs.get("MATLAB_class", b"")
    return name.decode() if isinstance(name, bytes) else str(name)


def _is_empty(node: Any) -> bool:
    return bool(node.attrs.get("MATLAB_empty"))


def _walk(node: Any, place: Place, contents: Contents) -> None:
    kind = _class(node)
    if _is_empty(node):
        return
    if is_elsewhere(node):
        contents.skip(place, ELSEWHERE)
    elif "MATLAB_object_decode" in node.attrs:
        contents.skip(place, MATLAB_OBJECTS)
    elif kind == "struct":
        _walk_struct(node, place, contents)
    elif kind == "cell":
        _walk_cell(node, place, contents)
    elif _is_text(node):
        contents.state(place, _lines(node))
    elif kind.startswith(_NUMBERS) and isinstance(node, h5py.Dataset):
        contents.add(Array(place, _Transposed(node, node.shape[::-1], node.dtype)))
    else:
        contents.skip(place, NOT_NUMBERS)


def _walk_struct(group: Any, place: Place, contents: Contents) -> None:
    """In an array of structs, each field is a list of references with no class of its own."""
    for inner, field in members(group, place, contents):
        if _class(field):
            _walk(field, inner, contents)
            continue
        for number, item in enumerate(_referred(field, inner, contents), 1):
            _walk(item, (*place[:-1], f"{place[-1]}({number})", inner[-1]), contents)


def _walk_cell(cell: Any, place: Place, contents: Contents) -> None:
    items = _referred(cell, place, contents)
    if all(_is_empty(item) or _is_text(item) for item in items):
        contents.state(place, ["" if _is_empty(item) else "".join(_lines(item)) for item in items])
        return
    for number, item in enumerate(items, 1):
        index = f"{{{number}}}" if len(items) > 1 else ""
        _walk(item, (*place[:-1], place[-1] + index), contents)


def _referred(references: Any, place: Place, contents: Contents) -> list[Any]:
    return [references.file[each] for each in references[()].flat if contents.enter(place)]


def _is_text(node: Any) -> bool:
    return _class(node) == "char" and not is_elsewhere(node) and node.size <= 100 * SMALL


def _lines(letters: Any) -> list[str]:
    rows = np.atleast_2d(letters[()].T).astype("<u2")
    return [row.tobytes().decode("utf-16-le", "replace") for row in rows]
