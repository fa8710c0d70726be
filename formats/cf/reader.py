"""Reads back a NetCDF file that `formats.cf.writer` wrote."""

import json
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from formats.cf.attributes import FRAME_ATTRIBUTES, NOT_STATED, axis_suffix
from formats.cf.dataset import StoredSamples, opened
from formats.cf.field import read_field, stored_field
from formats.facts import MANDATORY, UNKNOWN, RunFacts
from formats.fields.field import FLAGS, FRAME, RESERVED_NAMES
from formats.findings import RefusalError, error
from formats.manifest import AxisRecord, ChannelRecord, RunManifest
from formats.recording import Axis, Channel, Recording
from formats.start import instant
from formats.validation import validate


def stored_recording(path: Path, run: RunManifest) -> Recording:
    """The samples in `path` as `run` describes them. The file is not opened until they are read."""
    axes = tuple(_stored_axis(path, index, axis) for index, axis in enumerate(run.axes))
    field = stored_field(path, run.field, run.axes[0].timing.samples) if run.field else None
    return Recording(run.reader, axes, run.facts, run.findings, field)


def _stored_axis(path: Path, index: int, axis: AxisRecord) -> Axis:
    def samples(name: str, data_type: str) -> StoredSamples:
        return StoredSamples(path, name, np.dtype(data_type), axis.timing.samples)

    def channel(record: ChannelRecord) -> Channel:
        described = record.model_dump(exclude={"data_type"})
        return Channel(values=samples(record.name, record.data_type), **described)

    seconds = None if axis.timing.start is None else samples("time" + axis_suffix(index), "float64")
    return Axis(seconds, tuple(map(channel, axis.channels)))


def require_as_described(path: Path, run: RunManifest) -> None:
    """Refuse a file that lacks any of the channels or samples that `run` describes."""
    with opened(path) as dataset:
        held = {name: (each.dtype, each.shape) for name, each in dataset.variables.items()}
    if plane := run.field:
        maps = (plane.data_type, (run.axes[0].timing.samples, *plane.shape))
        if FLAGS not in held or any(held.get(name) != maps for name in plane.components):
            message = "The NetCDF file does not hold the vector maps as run.json describes them."
            raise RefusalError(error("damaged", message))
    for axis in run.axes:
        for channel in axis.channels:
            if held.get(channel.name) != (channel.data_type, (axis.timing.samples,)):
                message = "The NetCDF file does not hold this channel as run.json describes it."
                raise RefusalError(error("damaged", message, place=f"channel {channel.name}"))


def is_ours(path: Path) -> bool:
    """Whether this NetCDF file is a run that Tankbook wrote, and still has its layout.

    A program such as xarray keeps the attributes, but may count time anew or add variables.
    """
    with opened(path) as dataset:
        about = dataset.__dict__
        if not {"tankbook_format_version", "number_of_samples", "start"} <= about.keys():
            return False
        zero = instant(about["start"], about.get("timezone"))
        variables = [each for each in dataset.variables.values() if each.dimensions]
        clocks = {getattr(each, "units", None) for each in variables if "clock" in each.ncattrs()}
        untimed = FRAME_ATTRIBUTES["units"]
        is_timed = bool(clocks) and clocks <= {f"seconds since {zero.isoformat()}", untimed}
        has_field = FLAGS in dataset.variables
        return is_timed and all(
            _is_plain(each.__dict__, in_field=has_field and each.name in RESERVED_NAMES)
            for each in variables
        )


def _is_plain(about: dict[str, Any], *, in_field: bool) -> bool:
    packing = {"scale_factor", "add_offset", "missing_value"} & about.keys()
    is_packed = packing or not np.isnan(about.get("_FillValue", np.nan))
    return (in_field or "clock" in about or "original_name" in about) and not is_packed


def read_netcdf(path: Path) -> Recording:
    """A run from its NetCDF file alone, as a reader returns it."""
    with opened(path) as dataset:
        variables = list(dataset.variables.values())
        clocks = [variable for variable in variables if "clock" in variable.ncattrs()]
        channels = [variable for variable in variables if "original_name" in variable.ncattrs()]
        axes = tuple(
            Axis(
                None if clock.name == FRAME else _samples(path, clock),
                tuple(_channel(path, c) for c in channels if c.dimensions == clock.dimensions),
            )
            for clock in clocks
        )
        return Recording("netcdf", axes, _facts(dataset), field=read_field(path, dataset))


def _samples(path: Path, variable: Any) -> StoredSamples:
    return StoredSamples(path, variable.name, variable.dtype, len(variable))


def _channel(path: Path, variable: Any) -> Channel:
    about = variable.__dict__
    return Channel(
        original_name=about["original_name"],
        values=_samples(path, variable),
        original_units=about.get("original_units", about.get("units")),
        name=variable.name,
        units=about.get("units", UNKNOWN),
        long_name=None if about["long_name"] == about["original_name"] else about["long_name"],
        standard_name=about.get("standard_name"),
        measured_units=None if about["measured_units"] == NOT_STATED else about["measured_units"],
    )


def _facts(dataset: netCDF4.Dataset) -> RunFacts:
    about = dataset.__dict__
    conditions = {
        variable.condition: _condition(variable)
        for variable in dataset.variables.values()
        if "condition" in variable.ncattrs()
    }
    stated = {key: about.get(key) for key in (*MANDATORY, "block")}
    meta = json.loads(about.get("meta", "{}"))
    return validate(RunFacts, stated | {"conditions": conditions, "meta": meta})


def _condition(variable: Any) -> dict[str, Any]:
    if variable.dtype is str:
        return {"value": str(variable[...])}
    unit = getattr(variable, "units", UNKNOWN)
    return {"value": float(variable[...]), "units": None if unit == "1" else unit}
