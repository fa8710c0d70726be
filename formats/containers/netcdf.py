"""NetCDF, classic or version 4: Tankbook's own runs, and other people's files."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import numpy as np

from formats.cf import dataset as cf_dataset
from formats.cf.reader import is_ours, read_netcdf
from formats.containers.classic import stored_lengths
from formats.containers.contents import NOT_NUMBERS, SMALL, Array, Contents, Place
from formats.containers.hdf5_tree import stays_inside
from formats.containers.layout import recording_of
from formats.containers.netcdf_field import field_recording
from formats.fields.netcdf import Maps
from formats.findings import RefusalError, error, warning
from formats.hints import Hints
from formats.recording import Recording


@dataclass(frozen=True)
class _Whole:
    """A variable, as far as its samples are in the file."""

    variable: Any
    shape: tuple[int, ...]
    dtype: Any

    def __getitem__(self, key: Any) -> Any:
        spans = chain(() if key is Ellipsis else key, repeat(slice(None)))
        return self.variable[
            tuple(slice(*next(spans).indices(length)) for length in self.shape) or ...
        ]


@contextmanager
def opened(path: Path, hints: Hints) -> Iterator[Recording]:
    is_classic = not h5py.is_hdf5(path)
    lengths = stored_lengths(path) if is_classic else {}
    if not is_classic:
        _refuse_links(path)
    with cf_dataset.LOCK, netCDF4.Dataset(path) as dataset:
        if not is_classic and is_ours(path):
            yield read_netcdf(path)
            return
        dataset.set_auto_maskandscale(False)
        dataset.set_auto_chartostring(False)
        contents = Contents("netcdf", "/")
        kept, maps = _cut_short(dataset, lengths, contents), Maps.find(dataset)
        if maps and kept:
            raise RefusalError(error("truncated", "The file is cut short. Copy it again."))
        _walk(dataset, (), contents, kept, maps.names() if maps else ())
        yield (
            field_recording(maps, contents, path, hints)
            if maps
            else recording_of(contents, path, hints)
        )


def _refuse_links(path: Path) -> None:
    """The NetCDF library would follow them on opening the file."""
    with h5py.File(path) as file:
        if not stays_inside(file):
            message = (
                "The file links to other files, which are never followed. Save it as one file."
            )
            raise RefusalError(error("external-link", message))


def _cut_short(dataset: Any, lengths: dict[str, int], contents: Contents) -> dict[str, int]:
    """The whole records of each dimension that has lost some; the library would give zeros."""
    kept: dict[str, int] = {}
    for name, length in lengths.items():
        variable = dataset.variables[name]
        if length >= [*variable.shape, 1][0]:
            continue
        if not variable.dimensions or not dataset.dimensions[variable.dimensions[0]].isunlimited():
            message = f"The file is cut short, within or before {name}. Copy it again."
            raise RefusalError(error("truncated", message))
        dimension = variable.dimensions[0]
        kept[dimension] = min(length, kept.get(dimension, length))
    for dimension, length in kept.items():
        declared = len(dataset.dimensions[dimension])
        message = f"The file is cut short: {length:,} of its {declared:,} records were read."
        contents.noted.append(warning("truncated", message))
    return kept


def _walk(
    group: Any, place: Place, contents: Contents, kept: dict[str, int], taken: Collection[str] = ()
) -> None:
    contents.describe(place, _attributes(group))
    bounds = {str(_attributes(each).get("bounds")) for each in group.variables.values()}
    for name, variable in group.variables.items():
        if name not in bounds and name not in taken and contents.enter((*place, name)):
            _add(variable, (*place, name), contents, kept)
    for name, inner in group.groups.items():
        if contents.enter((*place, name)):
            _walk(inner, (*place, name), contents, kept)


def _attributes(node: Any) -> dict[str, Any]:
    return {key: node.getncattr(key) for key in node.ncattrs()}


def _add(variable: Any, place: Place, contents: Contents, kept: dict[str, int]) -> None:
    is_text = variable.dtype is str or variable.dtype.kind == "S"
    if is_text and variable.size <= 100 * SMALL:
        contents.state(place, _text(variable))
    elif is_text or isinstance(variable.datatype, netCDF4.VLType | netCDF4.CompoundType):
        contents.skip(place, NOT_NUMBERS)
    else:
        contents.describe(place, _default_fill(variable) | _attributes(variable))
        shape = tuple(kept.get(each.name, len(each)) for each in variable.get_dims())
        contents.add(Array(place, _Whole(variable, shape, variable.dtype), variable.dimensions))


def _default_fill(variable: Any) -> dict[str, Any]:
    """What stands where nothing was written. In a short integer it may well be a reading."""
    dtype = variable.dtype
    if dtype.itemsize < 4:
        return {}
    return {"_FillValue": np.array(netCDF4.default_fillvals[dtype.str[1:]], dtype)}


def _text(variable: Any) -> Any:
    if variable.dtype is str:
        return variable[...]
    letters = np.ascontiguousarray(np.atleast_1d(variable[...]))
    return letters.view(f"S{letters.shape[-1]}") if letters.size else ""
