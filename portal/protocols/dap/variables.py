"""The variables of a NetCDF file as DAP2 has them, and what a constraint asks of them."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from formats.cf.dataset import opened
from formats.findings import RefusalError, error
from formats.validation import suggestion

STRING = "String"

_TYPES = {
    "Int16": ("i1", "u1", "i2"),
    "Int32": ("u2", "i4"),
    "Float32": ("f4",),
    "Float64": ("u4", "i8", "u8", "f8"),
}
"""DAP2 has no signed byte, and netCDF's client takes unsigned types as signed. So they widen."""
_NUMBER = r"\s*([0-9]{1,18})\s*"
_SLICE = re.compile(rf"\[{_NUMBER}(?::{_NUMBER})?(?::{_NUMBER})?\]")
_PROJECTION = re.compile(rf"(\w+)((?:{_SLICE.pattern})*)")
_MOST_VALUES = 2**31 - 1


@dataclass(frozen=True)
class Variable:
    name: str
    type: str
    dimensions: tuple[str, ...]
    spans: tuple[range, ...]
    """The indices along each dimension."""
    attributes: dict[str, Any]
    text: str = ""
    """The value of a string, which is always a scalar. DAP2's are ASCII, so é is ``&#233;``."""

    @property
    def size(self) -> int:
        return math.prod(map(len, self.spans))


def type_of(dtype: np.dtype[Any]) -> str:
    code = f"{dtype.kind}{dtype.itemsize}"
    return next((name for name, codes in _TYPES.items() if code in codes), STRING)


def read_structure(path: Path) -> tuple[list[Variable], dict[str, Any]]:
    """The variables, whole, and the global attributes."""
    with opened(path) as dataset:
        variables = [
            Variable(
                name,
                type_of(np.dtype(each.dtype)),
                each.dimensions,
                tuple(map(range, each.shape)),
                {key: each.getncattr(key) for key in each.ncattrs()},
                each[...].encode("ascii", "xmlcharrefreplace").decode()
                if each.dtype is str
                else "",
            )
            for name, each in dataset.variables.items()
        ]
        return variables, {key: dataset.getncattr(key) for key in dataset.ncattrs()}


def constrained(variables: list[Variable], constraint: str) -> list[Variable]:
    """What ``a,b[first:stride:last]`` asks for, in the order of the file, as DAP2 has it."""
    known = {each.name: each for each in variables}
    asked: dict[str, Variable] = {}
    for text in filter(None, map(str.strip, constraint.split(","))):
        match = _PROJECTION.fullmatch(text)
        if not match:
            raise _refusal(f"{text[:80]} is not served. Ask for NAME or NAME[first:stride:last].")
        if match[1] not in known:
            raise _refusal(f"There is no variable {match[1][:80]}. {suggestion(match[1], known)}")
        part = _sliced(known[match[1]], _SLICE.findall(match[2]))
        if asked.setdefault(part.name, part).spans != part.spans:
            raise _refusal(f"Ask for one slice of {part.name} at a time.")
    return [asked[name] for name in known if name in asked] or variables


def require_sendable(variables: list[Variable]) -> None:
    for variable in variables:
        if variable.size > _MOST_VALUES:
            raise _refusal(f"DAP2 cannot count the values of {variable.name}. Ask for slices.")


def _sliced(variable: Variable, slices: list[tuple[str, str, str]]) -> Variable:
    if len(slices) > len(variable.spans):
        raise _refusal(f"{variable.name} has {len(variable.spans)} dimensions, not {len(slices)}.")
    spans = list(variable.spans)
    for axis, texts in enumerate(slices):
        first, *more = map(int, filter(None, texts))
        last, stride = more[-1] if more else first, more[0] if len(more) == 2 else 1
        if not (stride and first <= last < len(spans[axis])):
            dimension, end = variable.dimensions[axis], len(spans[axis]) - 1
            raise _refusal(
                f"Along {dimension}, {variable.name} has the indices 0 to {end}, rising."
            )
        spans[axis] = range(first, last + 1, min(stride, last + 1))
    return replace(variable, spans=tuple(spans))


def _refusal(message: str) -> RefusalError:
    return RefusalError(error("bad-constraint", message))
