"""What a CSV or MATLAB export says about its run: text by key, which reads back unchanged."""

import hashlib
import io
from collections.abc import Mapping
from typing import Any

from formats.facts import Condition, RunFacts
from formats.findings import RefusalError, error
from formats.manifest import FORMAT_VERSION, ChannelRecord, RunManifest
from formats.recording import Channel
from formats.samples import Samples
from formats.validation import validate

Description = Mapping[str, str]

CSV_TITLE = "# Tankbook CSV export"
MAT_TITLE = b"MATLAB 5.0 MAT-file, Tankbook export, SHA-256 "
MAT_HEADER_BYTES = 128

_SINGLE_FACTS = [key for key in RunFacts.model_fields if key not in ("meta", "conditions")]


def mat_checksum(file: io.BufferedIOBase) -> bytes:
    """What follows `MAT_TITLE`: the checksum of all that follows the header."""
    file.seek(MAT_HEADER_BYTES)
    return hashlib.file_digest(file, "sha256").hexdigest().encode()


def describe(run: RunManifest, mandatory: Mapping[str, Any]) -> Description:
    """The run's identity, its `mandatory` metadata, its other facts, and its channels."""
    facts, credit = run.facts, run.credit
    entries = {
        "format_version": run.format_version,
        "campaign": run.campaign,
        "run": run.id,
        "title": credit.title,
        "creators": "; ".join(creator.name for creator in credit.creators) or None,
        "license": credit.license,
        "coordinate_system": credit.coordinate_system,
        **mandatory,
        "sample_rate_units": "Hz",
        "timezone": run.reading.timezone,
        **{key: getattr(facts, key) for key in _SINGLE_FACTS},
        **{f"meta.{key}": value for key, value in facts.meta.items()},
        **{f"condition.{name}": _written(value) for name, value in facts.conditions.items()},
    }
    for channel in run.channels:
        entries |= {f"channel.{channel.name}.{k}": value for k, value in channel if k != "name"}
    return {key: str(value) for key, value in entries.items() if value is not None}


def _written(condition: Condition) -> str:
    if isinstance(condition.value, str):
        return f"'{condition.value}'"
    return f"{condition.value!r} {condition.units or ''}".strip()


def _condition(text: str) -> dict[str, Any]:
    if text.startswith("'"):
        return {"value": text[1:-1]}
    number, _, units = text.partition(" ")
    return {"value": float(number), "units": units or None}


def _under(prefix: str, description: Description) -> dict[str, str]:
    return {k.removeprefix(prefix): text for k, text in description.items() if k.startswith(prefix)}


def described_facts(description: Description) -> RunFacts:
    if int(description["format_version"]) > FORMAT_VERSION:
        message = "A later version of Tankbook wrote this export. Upgrade to read it."
        raise RefusalError(error("later-format", message))
    conditions = {k: _condition(text) for k, text in _under("condition.", description).items()}
    single = {key: description.get(key) for key in _SINGLE_FACTS}
    return validate(
        RunFacts, single | {"meta": _under("meta.", description), "conditions": conditions}
    )


def described_channels(description: Description) -> list[ChannelRecord]:
    channels: dict[str, dict[str, str]] = {}
    for key, text in _under("channel.", description).items():
        name, _, field = key.partition(".")
        channels.setdefault(name, {"name": name})[field] = text
    return [validate(ChannelRecord, fields) for fields in channels.values()]


def channel_of(record: ChannelRecord, values: Samples) -> Channel:
    """A converted channel comes back as a plain one, since its calibration stays in the archive."""
    fields = record.model_dump(exclude={"data_type", "calibration", "calibrated_from"})
    return Channel(values=values, **fields)
