"""DAP2's three responses: the structure (DDS), the attributes (DAS), and the values in XDR."""

import math
import struct
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from formats.cf.dataset import CHUNK_CACHE_BYTES, opened
from portal.protocols.dap.variables import STRING, Variable, type_of

PIECE = 1 << 17
"""Values that are read and sent at a time."""

_USUAL_STRING = 64
"""Unless it is told the length, netCDF's client cuts a string here."""
_ON_THE_WIRE = {"Int16": ">i4", "Int32": ">i4", "Float32": ">f4", "Float64": ">f8"}


def dds(variables: list[Variable]) -> str:
    def declared(each: Variable) -> str:
        lengths = zip(each.dimensions, map(len, each.spans), strict=True)
        return f"    {each.type} {each.name}{''.join(f'[{d} = {n}]' for d, n in lengths)};\n"

    return f"Dataset {{\n{''.join(map(declared, variables))}}} run;\n"


def das(variables: list[Variable], attributes: Mapping[str, Any]) -> str:
    tables = [_table(each.name, each.attributes, each.text) for each in variables]
    return f"Attributes {{\n{''.join(tables)}{_table('NC_GLOBAL', attributes)}}}\n"


def dods(path: Path, variables: list[Variable]) -> tuple[int, Iterator[bytes]]:
    """Its length, by which a client notices one that broke off, and its bytes."""
    head = f"{dds(variables)}Data:\n".encode()

    def pieces() -> Iterator[bytes]:
        yield head
        for variable in variables:
            yield _prefix(variable)
            if variable.type != STRING:
                yield from _values(path, variable)

    return len(head) + sum(map(_length, variables)), pieces()


def failure(status: int, message: str) -> str:
    return f"Error {{\n    code = {status};\n    message = {_quoted(message)};\n}};\n"


def _table(name: str, attributes: Mapping[str, Any], text: str = "") -> str:
    lines = [f"        {_attribute(key, value)};\n" for key, value in attributes.items()]
    if len(text) > _USUAL_STRING:
        lines.append(f"        Int32 DODS.strlen {len(text)};\n")
    return f"    {name} {{\n{''.join(lines)}    }}\n"


def _attribute(name: str, value: Any) -> str:
    values = np.atleast_1d(value)
    kind = type_of(values.dtype)
    texts = (_quoted(str(each)) if kind == STRING else _number(each) for each in values.tolist())
    return f"{kind} {name} {', '.join(texts)}"


def _number(value: float) -> str:
    return "NaN" if math.isnan(value) else repr(value)


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _prefix(variable: Variable) -> bytes:
    """A string, whole; for an array, its length twice."""
    if variable.type == STRING:
        text = variable.text.encode()
        return struct.pack(">I", len(text)) + text + bytes(-len(text) % 4)
    return struct.pack(">2I", variable.size, variable.size) if variable.spans else b""


def _length(variable: Variable) -> int:
    each = 0 if variable.type == STRING else np.dtype(_ON_THE_WIRE[variable.type]).itemsize
    return len(_prefix(variable)) + each * variable.size


def _values(path: Path, variable: Variable) -> Iterator[bytes]:
    """The file's lock is not held while a piece is sent."""
    for spans in _pieces(variable.spans):
        with opened(path) as dataset:
            stored = dataset[variable.name]
            if spans:
                stored.set_var_chunk_cache(size=CHUNK_CACHE_BYTES)
            values = stored[tuple(slice(s.start, s.stop, s.step) for s in spans) or ...]
        yield np.asarray(values, _ON_THE_WIRE[variable.type]).tobytes()


def _pieces(spans: tuple[range, ...]) -> Iterator[tuple[range, ...]]:
    if not spans:
        yield ()
        return
    outer, *inner = spans
    rows = max(PIECE // math.prod(map(len, inner)), 1)
    for first in range(0, len(outer), rows):
        yield (outer[first : first + rows], *inner)
