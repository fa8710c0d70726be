"""Plain HDF5: datasets in groups, described by their attributes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py

from formats.containers import netcdf
from formats.containers.contents import NOT_NUMBERS, SMALL, Array, Contents, Place
from formats.containers.hdf5_tree import members
from formats.containers.layout import recording_of
from formats.hints import Hints
from formats.recording import Recording


@dataclass(frozen=True)
class _Field:
    """One column of a compound dataset."""

    table: Any
    name: str
    shape: tuple[int, ...]
    dtype: Any

    def __getitem__(self, key: Any) -> Any:
        return self.table.fields(self.name)[key]


@contextmanager
def opened(path: Path, hints: Hints) -> Iterator[Recording]:
    with h5py.File(path) as file:
        if not _is_netcdf(file):
            contents = Contents("hdf5", "/")
            _walk(file, (), contents, seen={file})
            yield recording_of(contents, path, hints)
            return
    with netcdf.opened(path, hints) as recording:
        yield recording


def _is_netcdf(file: Any) -> bool:
    nodes = (node for _, node in members(file, (), Contents("hdf5", "/")))
    return "_NCProperties" in file.attrs or any("_Netcdf4Dimid" in node.attrs for node in nodes)


def _walk(group: Any, place: Place, contents: Contents, seen: set[Any]) -> None:
    contents.describe(place, _attributes(group))
    for inner, node in members(group, place, contents):
        if node in seen:
            continue
        seen.add(node)
        if isinstance(node, h5py.Group):
            _walk(node, inner, contents, seen)
        elif isinstance(node, h5py.Dataset) and node.shape is not None:
            contents.describe(inner, _attributes(node))
            _add(node, inner, contents)


def _is_plain(dtype: Any) -> bool:
    return dtype.kind in "biuf" or h5py.check_string_dtype(dtype) is not None


def _attributes(node: Any) -> dict[str, Any]:
    headers = {key: node.attrs.get_id(key) for key in node.attrs}
    return {
        k: node.attrs[k]
        for k, it in headers.items()
        if it.shape is not None and _is_plain(it.dtype)
    }


def _add(dataset: Any, place: Place, contents: Contents) -> None:
    if dataset.dtype.names:
        for name in dataset.dtype.names:
            contents.add(
                Array((*place, name), _Field(dataset, name, dataset.shape, dataset.dtype[name]))
            )
    elif not h5py.check_string_dtype(dataset.dtype):
        contents.add(Array(place, dataset))
    elif dataset.size <= SMALL:
        contents.state(place, dataset[()])
    else:
        contents.skip(place, NOT_NUMBERS)
