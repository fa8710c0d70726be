"""A MATLAB version 5 file: a vector for each channel and clock, and a ``metadata`` struct."""

import json
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from formats.cf.attributes import axis_suffix, mandatory_metadata
from formats.description import MAT_TITLE, describe, mat_checksum
from formats.findings import RefusalError, error
from formats.manifest import RunManifest
from formats.names import channel_names
from formats.recording import Recording
from formats.samples import Samples

VARIABLE_BYTES = (2 << 30) - 1024
"""What MATLAB loads into one variable from a version 5 file."""

_HEADER = struct.pack("=116s8xHH", MAT_TITLE.ljust(116), 0x0100, int.from_bytes(b"MI"))
_LONGEST_NAME = 63
_TAKEN = (
    "metadata", "break", "case", "catch", "classdef", "continue", "else", "elseif", "end", "for",
    "function", "global", "if", "otherwise", "parfor", "persistent", "return", "spmd", "switch",
    "try", "while",
)  # fmt: skip


def write_mat(path: Path, recording: Recording, run: RunManifest) -> tuple[Path, ...]:
    """Write `recording`, whose axes `run` describes, holding one channel in memory at a time."""
    if max(map(len, recording.axes)) * 8 > VARIABLE_BYTES:
        message = "A MATLAB variable holds 2 GB at most. Export a shorter window, or NetCDF."
        raise RefusalError(error("limit", message, file=path.name))
    variables = _variable_names([channel.name for channel in run.channels])
    with path.open("w+b") as file:
        file.write(_HEADER)  # scipy appends to a file that has a header.
        scipy.io.savemat(file, {"metadata": _metadata(run, variables)}, long_field_names=True)
        for name, samples in _vectors(recording, variables):
            scipy.io.savemat(file, {name: samples[:]}, oned_as="column")
        checksum = mat_checksum(file)
        file.seek(len(MAT_TITLE))
        file.write(checksum)
    return (path,)


def _variable_names(names: list[str]) -> dict[str, str]:
    """Each name as it is, unless it is too long for MATLAB, repeats, or is one of its words."""
    shortened = [name if len(name) <= _LONGEST_NAME else name[:56] for name in names]
    legal = channel_names(f"{name}_value" if name in _TAKEN else name for name in shortened)
    return dict(zip(names, legal, strict=True))


def _vectors(recording: Recording, variables: dict[str, str]) -> Iterator[tuple[str, Samples]]:
    for index, axis in enumerate(recording.axes):
        assert axis.seconds is not None, "an archived run has time"
        yield "time" + axis_suffix(index), axis.seconds
        yield from ((variables[channel.name], channel.values) for channel in axis.channels)


def _metadata(run: RunManifest, variables: dict[str, str]) -> dict[str, Any]:
    """Fields for people to use, and the whole description as JSON, which is what is read back."""
    mandatory = mandatory_metadata(run)
    channels = {
        variables[channel.name]: _fields(dict(channel) | {"time": "time" + axis_suffix(index)})
        for index, axis in enumerate(run.axes)
        for channel in axis.channels
    }
    facts = run.facts
    conditions = [(name, each.value, each.units or "") for name, each in facts.conditions.items()]
    identity = {"campaign": run.campaign, "run": run.id, "title": run.credit.title}
    return _fields(identity | {"license": run.credit.license} | dict(facts) | mandatory) | {
        "meta": np.array(list(facts.meta.items()), dtype=object).reshape(-1, 2),
        "conditions": np.array(conditions, dtype=object).reshape(-1, 3),
        "channels": channels,
        "json": json.dumps(describe(run, mandatory)),
    }


def _fields(entries: dict[str, Any]) -> dict[str, Any]:
    """Counts become doubles, since arithmetic on MATLAB's integers rounds."""
    stated = {key: value for key, value in entries.items() if value is not None}
    return {key: float(value) if isinstance(value, int) else value for key, value in stated.items()}
