"""The scaled samples of every channel of a TDMS file, through npTDMS."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from nptdms import scaling, types

from formats.findings import Finding, warning
from formats.samples import PIECE
from formats.spool import Spool

_EXTENDED_BYTES = 10
_CHUNKS_GATHERED = 1000


def _step_over_rare_types() -> None:
    """npTDMS fails on a whole file for one extended float, or for a complex property."""
    extended = (types.ExtendedFloat, types.ExtendedFloatWithUnit)
    for kind in extended:
        kind.size, kind.nptype = _EXTENDED_BYTES, np.dtype(f"V{_EXTENDED_BYTES}")
    for kind in (*extended, types.ComplexSingleFloat, types.ComplexDoubleFloat):
        kind.from_bytes = classmethod(lambda kind, data, _: data.view(kind.nptype))
        kind.read = classmethod(lambda kind, file, _: file.read(kind.size))


_step_over_rare_types()  # This module is imported by the worker process alone.


class _Complaints(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.name.endswith(("reader", "segment")) and "ersion" not in record.getMessage():
            self.messages.append(record.getMessage())


@contextmanager
def noting_damage(findings: list[Finding]) -> Iterator[None]:
    """npTDMS keeps the whole samples of a broken segment, and says so only in its log."""
    complaints, log = _Complaints(), logging.getLogger("nptdms")
    log.addHandler(complaints)
    yield
    log.removeHandler(complaints)
    if complaints.messages:
        message = (
            "The file is cut short, or a segment holds less than it declares. The whole samples "
            "were read."
        )
        findings.append(warning("truncated", message))


def why_unreadable(channel: Any, group: Any, file: Any) -> str | None:
    scopes = (channel.properties, group.properties, file.properties)
    if channel.dtype.kind == "V":
        return "they are extended floats. Save them as DBL."
    if channel.dtype.kind not in "biufM":
        return "they are not real numbers"
    is_raw = channel.properties.get("NI_Scaling_Status") != "scaled"
    has_scale = any(key.endswith("]_Scale_Type") for key in channel.properties)
    if is_raw and has_scale and scaling.get_scaling(*scopes) is None:
        return "their scale is of a kind that cannot be applied. Save them scaled."
    return None


def spooled(file: Any, channels: list[Any]) -> dict[str, Spool]:
    """By channel path. Timestamps become microseconds since 1970, and booleans 0 and 1."""
    spools: dict[str, Spool] = {}
    gathered: defaultdict[str, list[Any]] = defaultdict(list)
    places = [(each.path, each.group_name, each.name) for each in channels]

    def flush() -> None:
        while gathered:
            path, parts = gathered.popitem()
            values = np.concatenate(parts)
            dtype = {"b": np.uint8, "M": np.int64}.get(values.dtype.kind, values.dtype.type)
            spools.setdefault(path, Spool(dtype)).append(values.astype(dtype, copy=False))

    held = 0
    for number, chunk in enumerate(file.data_chunks(), 1):
        for path, group, name in places:
            if count := len(part := chunk[group][name]):
                gathered[path].append(part[:])
                held += count
        if held > PIECE or number % _CHUNKS_GATHERED == 0:
            flush()
            held = 0
    flush()
    return spools
