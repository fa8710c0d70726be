"""Writes a run as NetCDF-4, piece by piece.

Samples are not compressed: on noisy doubles zlib saves about a seventh of the space and takes
most of the time. Every chunk carries a Fletcher32 checksum, so damage shows on reading.
"""

import re
from pathlib import Path

import netCDF4
import numpy as np

from formats.cf import attributes
from formats.cf.attributes import Attributes
from formats.cf.dataset import CHUNK, CHUNK_CACHE_BYTES, LOCK
from formats.cf.field import write_field
from formats.facts import Condition
from formats.fields.field import FRAME
from formats.fields.settling import position_of
from formats.manifest import RunManifest
from formats.recording import Axis, Recording
from formats.samples import PIECE, Samples


def write_netcdf(path: Path, recording: Recording, run: RunManifest) -> None:
    """Write `recording`, whose axes `run` describes."""
    try:
        with LOCK, netCDF4.Dataset(path, "w", format="NETCDF4") as dataset:
            dataset.setncatts(attributes.global_attributes(run))
            position = _define_position(dataset, run)
            columns: dict[str, Samples] = {}
            for index, axis in enumerate(recording.axes):
                columns |= _define_axis(dataset, run, index, axis, position)
            if field := recording.field:
                (frames,) = dataset[recording.channels[0].name].dimensions
                write_field(dataset, field, frames, position_of(field.plane, run.facts))
            for name, condition in run.facts.conditions.items():
                _write_condition(dataset, name, condition)
            dataset.set_auto_maskandscale(False)
            for name, samples in columns.items():
                for first in range(0, len(samples), PIECE):
                    piece = samples[first : first + PIECE]
                    dataset[name][first : first + len(piece)] = piece
    except RuntimeError as fault:  # How the library reports a full disk.
        raise OSError(None, f"{fault}; the disk may be full", str(path)) from fault


def _define_axis(
    dataset: netCDF4.Dataset, run: RunManifest, index: int, axis: Axis, position: list[str]
) -> dict[str, Samples]:
    """Define the axis' variables, and return the samples to write to each."""
    record = run.axes[index]
    time = FRAME if axis.seconds is None else "time" + attributes.axis_suffix(index)
    dimension = time if record.timing.increasing else "sample" + attributes.axis_suffix(index)
    dataset.createDimension(dimension, len(axis))
    clock: Samples
    if axis.seconds is None:
        clock, about = np.arange(len(axis), dtype=np.int32), attributes.FRAME_ATTRIBUTES
    else:
        clock, about = axis.seconds, attributes.time_attributes(run, index, record)
    _define(dataset, time, dimension, clock, about)
    coordinates = " ".join([time, *position]) if position or dimension != time else None
    for channel, described in zip(axis.channels, record.channels, strict=True):
        about = attributes.channel_attributes(run, described)
        about |= {"coordinates": coordinates} if coordinates else {}
        _define(dataset, channel.name, dimension, channel.values, about)
    return {time: clock} | {channel.name: channel.values for channel in axis.channels}


def _define(
    dataset: netCDF4.Dataset, name: str, dimension: str, samples: Samples, about: Attributes
) -> None:
    may_be_missing = samples.dtype.kind == "f" and name != dimension
    variable = dataset.createVariable(
        name,
        samples.dtype,
        (dimension,),
        fletcher32=True,
        chunksizes=(min(len(samples), CHUNK),),
        fill_value=np.nan if may_be_missing else False,
        chunk_cache=CHUNK_CACHE_BYTES,
    )
    variable.setncatts(about)


def _define_position(dataset: netCDF4.Dataset, run: RunManifest) -> list[str]:
    """Make the file a CF time series, if the facility's position is known and it has one clock."""
    latitude, longitude = run.credit.latitude, run.credit.longitude
    if latitude is None or longitude is None:
        return []
    for name, quantity, unit, value in (
        ("lat", "latitude", "degrees_north", latitude),
        ("lon", "longitude", "degrees_east", longitude),
    ):
        variable = dataset.createVariable(name, "f8")
        variable.setncatts({"standard_name": quantity, "long_name": quantity, "units": unit})
        variable.assignValue(value)
        dataset.setncatts({f"geospatial_{name}_{end}": value for end in ("min", "max")})
    if run.field or len(run.axes) > 1 or not run.axes[0].timing.increasing:
        return ["lat", "lon"]
    station = dataset.createVariable("station", str)
    station.setncatts({"cf_role": "timeseries_id", "long_name": "Run"})
    station[...] = f"{run.campaign}/{run.id}"
    dataset.setncattr("featureType", "timeSeries")
    return ["lat", "lon", "station"]


def _write_condition(dataset: netCDF4.Dataset, name: str, condition: Condition) -> None:
    taken = {existing.casefold() for existing in dataset.variables}
    legal = "condition_" + re.sub(r"\W+", "_", name, flags=re.ASCII)[:200]
    while legal.casefold() in taken:
        legal += "_"
    about = {"long_name": name, "condition": name, "coverage_content_type": "referenceInformation"}
    if isinstance(condition.value, str):
        word = dataset.createVariable(legal, str)
        word.setncatts(about)
        word[...] = condition.value
    else:
        number = dataset.createVariable(legal, "f8")
        number.setncatts(about | attributes.unit_attributes(condition.units or "1"))
        number.assignValue(condition.value)
