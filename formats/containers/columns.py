"""From a file's vectors and matrices to named columns of physical values."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats import limits
from formats.containers.contents import Array, Contents, Place
from formats.containers.packing import unpacked
from formats.names import channel_name
from formats.recording import Channel
from formats.samples import Samples
from formats.units import split_heading

_UNITS = ("units", "unit", "unit_string")
_NAMES = (
    "names", "channel_names", "channels", "column_names", "columns", "col_names", "header",
    "headers", "col_headers", "labels", "variable_names", "var_names", "variables", "titles",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Column:
    place: Place
    channel: Channel
    dimension: str | None = None
    """The name of the dimension that it runs along, in a format that has them."""

    def __len__(self) -> int:
        return len(self.channel.values)


@dataclass(frozen=True)
class _Strip:
    rows: Callable[[int, int], NDArray[Any]]
    index: int
    length: int
    dtype: np.dtype[Any]

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        first, stop, _ = span.indices(self.length)
        return self.rows(first, stop)[:, self.index].astype(self.dtype)


def columns(contents: Contents, array: Array, along: int) -> list[Column]:
    """One column for a vector, and one for each line of a matrix in the direction `along`."""
    strips = _strips(array, along)
    group, dimension = array.place[:-1], array.dimensions[along] if array.dimensions else None
    found = []
    for (name, unit), strip in zip(
        _labels(contents, array, along, len(strips)), strips, strict=True
    ):
        values = unpacked(strip, lambda key: contents.stated(array.place, [key]))
        channel = Channel(
            contents.name((*group, name)),
            values,
            unit,
            name=channel_name(name),
            long_name=contents.text(array.place, "long_name") if len(strips) == 1 else None,
        )
        found.append(Column((*group, name), channel, dimension))
    return found


def _labels(
    contents: Contents, array: Array, along: int, count: int
) -> list[tuple[str, str | None]]:
    """Each column's name and unit."""
    if count == 1:
        names, units = [array.place[-1]], [_vector_unit(contents, array.place)]
    else:
        names, units = name_list(contents, array, count), _matrix_units(contents, array, count)
    if not names:
        return list(zip(_numbered(contents, array, along), units, strict=True))
    pairs = zip(names, units, strict=True)
    return [(name, unit) if unit else split_heading(name) for name, unit in pairs]


def _strips(array: Array, along: int) -> list[Samples]:
    shape, dtype = array.data.shape, array.data.dtype
    count = int(np.prod(shape[:along] + shape[along + 1 :]))
    limits.check_channels(count)

    @lru_cache(maxsize=int(count > 1))  # The columns of a matrix ask for the same rows in turn.
    def rows(first: int, stop: int) -> NDArray[Any]:
        block = array.data[(*[slice(None)] * along, slice(first, stop))]
        return np.moveaxis(np.asarray(block), along, 0).reshape(stop - first, count)

    kept = {"b1": "u1", "f2": "f4"}.get(dtype.str[1:], dtype.str[1:])
    return [_Strip(rows, index, shape[along], np.dtype(kept)) for index in range(count)]


def _texts(items: list[Any], count: int) -> list[str]:
    """`items` if they are `count` texts, or one text with that many between its commas."""
    if len(items) == 1 and isinstance(items[0], str):
        items = [part.strip() for part in re.split(r"[,;\t]", items[0])]
    return items if len(items) == count and all(isinstance(each, str) for each in items) else []


def _lists(contents: Contents, array: Array, keys: Collection[str], count: int) -> list[str]:
    """A list of `count` texts among the array's attributes, or else beside it."""
    group, own = array.place[:-1], array.place[-1]
    places = [(array.place, key) for key in keys]
    places += [(group, key) for key in (*(own + key for key in keys), *keys)]
    found = (_texts(contents.stated(place, [key]), count) for place, key in places)
    return next(filter(None, found), [])


def name_list(contents: Contents, array: Array, count: int) -> list[str]:
    """The names that the file gives to the `count` columns of a matrix, if it gives any."""
    return _lists(contents, array, _NAMES, count)


def _numbered(contents: Contents, array: Array, along: int) -> list[str]:
    """As the format's users pick a column: ``force(:,3)`` in MATLAB, and ``force[:,2]``."""
    across = next(axis for axis in array.long_axes if axis != along)
    index = ":,{}" if along < across else "{},:"
    form, first = (f"({index})", 1) if contents.format == "matlab" else (f"[{index}]", 0)
    return [array.place[-1] + form.format(first + i) for i in range(array.data.shape[across])]


def _matrix_units(contents: Contents, array: Array, count: int) -> list[str | None]:
    each: list[str | None] = [unit or None for unit in _lists(contents, array, _UNITS, count)]
    return each or [_vector_unit(contents, array.place)] * count


def _vector_unit(contents: Contents, place: Place) -> str | None:
    """An attribute; or, as MATLAB has none, ``Fx_units``, ``units.Fx`` or ``Fx.units``."""
    group, own = place[:-1], place[-1]
    is_values = own.lower() in ("data", "values", "value", "y", "signal")
    return (
        contents.text(place, *_UNITS)
        or contents.text(group, *(own + key for key in _UNITS))
        or contents.text((*group, "units"), own)
        or contents.text(("metadata", "channels", own), "units")
        or (contents.text(group, *_UNITS) if is_values else None)
    )
