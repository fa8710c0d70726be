"""How much of each variable a classic NetCDF file really holds.

The library does not say where a variable's bytes lie, and reads zeros past the end of a file.
The header's grammar is in the NetCDF User's Guide, under "File Format Specifications".
"""

import math
from pathlib import Path
from typing import BinaryIO, NamedTuple

_TYPE_BYTES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), 1))


class _Variable(NamedTuple):
    name: str
    is_record: bool
    row_bytes: int
    """For one step along its first dimension."""
    begin: int


class _Header:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        version = file.read(4)[3]
        self._count_bytes = 8 if version == 5 else 4
        self._offset_bytes = 4 if version == 1 else 8

    def variables(self) -> list[_Variable]:
        self._number()
        dimensions = [(self._name(), self._number())[1] for _ in self._list()]
        self._skip_attributes()
        return [self._variable(dimensions) for _ in self._list()]

    def _variable(self, dimensions: list[int]) -> _Variable:
        name = self._name()
        shape = [dimensions[self._number()] for _ in range(self._number())]
        self._skip_attributes()
        row_bytes = _TYPE_BYTES[self._number(4)] * math.prod(shape[1:])
        self._number()
        return _Variable(name, shape[:1] == [0], row_bytes, self._number(self._offset_bytes))

    def _skip_attributes(self) -> None:
        for _ in self._list():
            self._name()
            self._file.seek(_padded(_TYPE_BYTES[self._number(4)] * self._number()), 1)

    def _list(self) -> range:
        self._number(4)
        return range(self._number())

    def _name(self) -> str:
        length = self._number()
        if not 0 < length <= 1024:
            raise ValueError("a name in its header has an impossible length")
        return self._file.read(_padded(length))[:length].decode()

    def _number(self, size: int | None = None) -> int:
        data = self._file.read(size := size or self._count_bytes)
        if len(data) < size:
            raise ValueError("it ends within its header")
        return int.from_bytes(data)


def _padded(size: int) -> int:
    return size + -size % 4


def stored_lengths(path: Path) -> dict[str, int]:
    """For each variable, how many steps along its first dimension the file has room for."""
    with path.open("rb") as file:
        variables = _Header(file).variables()
    rows = [each.row_bytes for each in variables if each.is_record]
    record_bytes = rows[0] if len(rows) == 1 else sum(map(_padded, rows))
    size = path.stat().st_size

    def length(variable: _Variable) -> int:
        stride = record_bytes if variable.is_record else variable.row_bytes
        return max((size - variable.begin - variable.row_bytes) // max(stride, 1) + 1, 0)

    return {variable.name: length(variable) for variable in variables}
