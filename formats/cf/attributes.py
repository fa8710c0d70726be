"""The attributes of ``run.nc``, after CF 1.11 and ACDD 1.3."""

import json
from datetime import UTC, datetime, timedelta
from importlib.metadata import version
from typing import Any

import numpy as np

from formats import units
from formats.facts import MANDATORY, UNKNOWN
from formats.manifest import AxisRecord, ChannelRecord, RunManifest
from formats.names import file_list
from formats.start import instant, precision

Attributes = dict[str, Any]

NOT_STATED = "not stated"
_VERSION = version("tankbook")

FRAME_ATTRIBUTES: Attributes = {
    "long_name": "Frame, counted from 0",
    "units": "1",
    "comment": "The frames' times were not stated.",
    "coverage_content_type": "coordinate",
    "clock": np.int32(1),
}


def axis_suffix(index: int) -> str:
    """What follows ``time`` or ``sample`` in the names of the axis at `index`."""
    return f"_{index + 1}" if index else ""


def time_zero(run: RunManifest) -> datetime:
    return instant(str(run.facts.start), run.reading.timezone)


def mandatory_metadata(run: RunManifest) -> Attributes:
    """The EquiMar protocol's minimum. With several clocks, rate and count are the first one's."""
    timing = run.axes[0].timing
    return {key: getattr(run.facts, key) for key in MANDATORY} | {
        "start_precision": precision(str(run.facts.start)),
        "number_of_channels": len(run.channels),
        "sample_rate": timing.rate,
        "number_of_samples": timing.samples,
        "data_type": ", ".join(dict.fromkeys(channel.data_type for channel in run.channels)),
    }


def global_attributes(run: RunManifest) -> Attributes:
    now = _utc(datetime.now(UTC).replace(microsecond=0))
    sources = file_list([source.name for source in run.sources])
    return _stated(
        {
            "Conventions": "CF-1.11, ACDD-1.3",
            "standard_name_vocabulary": "CF Standard Name Table v93",
            "id": f"{run.campaign}/{run.id}",
            "naming_authority": "urn:tankbook",
            **_credit(run),
            **mandatory_metadata(run),
            "sample_rate_units": "Hz",
            **_coverage(run),
            "timezone": run.reading.timezone,
            "block": run.facts.block,
            "meta": json.dumps(run.facts.meta, ensure_ascii=False) if run.facts.meta else None,
            "source": f"{run.facts.process} at {run.facts.facility}",
            "source_sha512": "\n".join(f"{file.sha512}  {file.name}" for file in run.sources),
            "processing_level": "Samples as recorded: none is rounded, resampled or removed.",
            "comment": "\n".join(map(str, run.findings)),
            "date_created": now,
            "history": f"{now} Tankbook {_VERSION} read {sources} as {run.reader}",
            "tankbook_format_version": run.format_version,
        }
    )


def _credit(run: RunManifest) -> Attributes:
    credit = run.credit
    affiliations = dict.fromkeys(filter(None, (creator.affiliation for creator in credit.creators)))
    return {
        "title": f"{credit.title}: run {run.id}",
        "project": credit.title,
        "summary": credit.summary or f"{run.facts.process}, at {run.facts.facility}.",
        "keywords": ", ".join(credit.keywords) or run.facts.process,
        "creator_name": "; ".join(creator.name for creator in credit.creators),
        "creator_institution": "; ".join(affiliations),
        "institution": credit.institution,
        "license": credit.license,
        "coordinate_system": credit.coordinate_system,
    }


def _coverage(run: RunManifest) -> Attributes:
    timings = [axis.timing for axis in run.axes]
    start = min(timing.start or 0 for timing in timings)
    end = max(timing.end or 0 for timing in timings)
    zero, rate = time_zero(run).astimezone(UTC), timings[0].rate
    if all(timing.start is None for timing in timings):
        return {"time_coverage_start": _utc(zero)}
    return {
        "time_coverage_start": _utc(zero + timedelta(seconds=start)),
        "time_coverage_end": _utc(zero + timedelta(seconds=end)),
        "time_coverage_duration": _duration(end - start),
        "time_coverage_resolution": _duration(1 / rate) if rate else None,
    }


def time_attributes(run: RunManifest, index: int, axis: AxisRecord) -> Attributes:
    return _stated(
        {
            "standard_name": "time",
            "long_name": "Time",
            "units": f"seconds since {time_zero(run).isoformat()}",
            "calendar": "standard",
            "units_metadata": "leap_seconds: none",
            "axis": "T" if axis.timing.increasing else None,
            "coverage_content_type": "coordinate",
            "sample_rate": axis.timing.rate,
            "sampling": "even" if axis.timing.even else "uneven",
            "clock": index + 1,
        }
    )


def channel_attributes(run: RunManifest, channel: ChannelRecord) -> Attributes:
    calibration = run.calibrations.get(channel.calibration or "")
    return _stated(
        {
            "long_name": channel.long_name or channel.original_name or channel.name,
            "standard_name": channel.standard_name,
            **unit_attributes(channel.units),
            "original_name": channel.original_name or channel.name,
            "original_units": UNKNOWN if channel.units == UNKNOWN else channel.original_units,
            "measured_units": channel.measured_units or NOT_STATED,
            "coverage_content_type": "physicalMeasurement",
            "calibrated_from": channel.calibrated_from,
            "calibration": channel.calibration,
            "calibration_record": calibration and calibration.model_dump_json(),
        }
    )


def unit_attributes(unit: str | None) -> Attributes:
    """CF has no way to say that a unit is unknown but to leave it out."""
    if unit is None or unit == UNKNOWN:
        return {}
    if units.is_temperature(unit):
        return {"units": unit, "units_metadata": "temperature: unknown"}
    return {"units": unit}


def _stated(attributes: Attributes) -> Attributes:
    """Without what is not stated, and without 64-bit integers, which DAP2 lacks."""
    return {
        key: _narrow(value) if isinstance(value, int) else value
        for key, value in attributes.items()
        if value not in (None, "")
    }


def _narrow(count: int) -> np.int32 | float:
    return np.int32(count) if count <= np.iinfo(np.int32).max else float(count)


def _utc(moment: datetime) -> str:
    return moment.isoformat().replace("+00:00", "Z")


def _duration(seconds: float) -> str:
    return f"PT{np.format_float_positional(seconds, precision=9, trim='-')}S"
