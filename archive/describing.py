"""A recording's channels as its campaign describes them, in types that CF allows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from archive.calibrations import converted
from formats.campaign import ChannelSpec
from formats.findings import RefusalError, error
from formats.manifest import AxisRecord, CampaignManifest, ChannelRecord
from formats.recording import Channel, Recording
from formats.samples import Mapped, Samples, pieces
from formats.sampling import Timing

_EXACT_IN_A_DOUBLE = 1 << 53


def described(recording: Recording, campaign: CampaignManifest) -> Recording:
    """With the campaign's names for the quantities, and its calibrations applied afresh."""
    axes = tuple(
        replace(axis, channels=tuple(_channels(axis.channels, campaign))) for axis in recording.axes
    )
    result = replace(recording, axes=axes)
    names = [channel.name.casefold() for channel in result.channels]
    for channel in result.channels:
        if channel.calibration and names.count(channel.name.casefold()) > 1:
            message = f'There is a channel "{channel.name}" already. Set another calibrated_name.'
            place = f"channel {channel.calibrated_from}"
            raise RefusalError(error("name-taken", message, place=place))
    return result


def axis_records(recording: Recording, timings: list[Timing]) -> tuple[AxisRecord, ...]:
    return tuple(
        AxisRecord(timing=timing, channels=tuple(map(ChannelRecord.of, axis.channels)))
        for axis, timing in zip(recording.axes, timings, strict=True)
    )


def _channels(channels: tuple[Channel, ...], campaign: CampaignManifest) -> Iterator[Channel]:
    specs = campaign.description.channels
    for channel in channels:
        if channel.calibrated_from:
            continue
        spec = specs.get(channel.name) or specs.get(channel.original_name) or ChannelSpec()
        raw = replace(
            channel,
            values=_portable(channel.values),
            measured_units=spec.measured_units or channel.measured_units,
        )
        if spec.calibration:
            yield raw
            yield converted(raw, spec, campaign.calibrations[spec.calibration])
        else:
            yield replace(
                raw,
                long_name=spec.long_name or raw.long_name,
                standard_name=spec.standard_name or raw.standard_name,
            )


def _portable(samples: Samples) -> Samples:
    """The same numbers in a type that every NetCDF client has, where one holds them exactly."""
    dtype = samples.dtype.newbyteorder("=")
    if dtype.kind == "b":
        dtype = np.dtype(np.int8)
    elif dtype == np.float16:
        dtype = np.dtype(np.float32)
    elif dtype.kind in "iu" and dtype.itemsize == 8:
        largest = max(max(-int(piece.min()), int(piece.max())) for piece in pieces(samples))
        dtype = np.dtype(np.float64) if largest <= _EXACT_IN_A_DOUBLE else dtype
    return samples if dtype == samples.dtype else Mapped(samples, np.asarray, dtype)
