"""The ``.hdr`` file beside a Vectrino's data: the rate, the start, and how it was set up."""

import re
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pyarrow as pa

from formats.findings import Finding, RefusalError, warning
from formats.text import stamps
from formats.text.columns import StampColumn

_ENTRY = re.compile(r"^(\S.*?)(?: {2,}|\t)\s*(\S.*?)\s*$", re.MULTILINE)
_KEPT = (
    "Coordinate system", "Nominal velocity range", "Sampling volume", "Transmit length",
    "Serial number", "Distance", "Temperature", "Salinity",
)  # fmt: skip

Entries = dict[str, str]


def entries_of(text: str) -> Entries:
    """Where a key repeats, the first stands: the instrument's serial number, not the probe's."""
    return dict(reversed(_ENTRY.findall(text)))


def is_header(text: str) -> bool:
    keys = ("Number of measurements", "Nominal velocity range", "Transmit length")
    return all(f"\n{key}" in text for key in keys)


def stated_facts(entries: Entries) -> dict[str, Any]:
    version = entries.get("Software version")
    return {
        "rate": entries.get("Sampling rate", "").removesuffix("Hz").replace(",", ".").strip(),
        "software": version and f"Nortek Vectrino {version}",
        "meta": {key: entries[key] for key in _KEPT if key in entries},
    }


def first_measurement(
    entries: Entries, day_first: bool | None, findings: list[Finding]
) -> datetime | None:
    """The date is in the order of the computer's locale, which the last one's may show."""
    written = [entries.get(f"Time of {end} measurement") for end in ("first", "last")]
    if not written[0]:
        return None
    column = StampColumn()
    column.add(pa.array(written, pa.string()), np.zeros(2, np.int64))
    try:
        days = stamps.days(column.values[:1], day_first=column.day_first(day_first))[0]
    except RefusalError as refusal:
        message = f"The start in the .hdr file was not used: {refusal.findings[0].message}"
        findings.append(warning("ambiguous-date", message, setting="day_first"))
        return None
    if np.isnan(seconds := float(days) * 86400 + column.values[:1]["nanos"][0] / 1e9):
        message = f'The start in the .hdr file, "{written[0]:.40}", is not a date and time.'
        findings.append(warning("bad-header", message, setting="start"))
        return None
    return datetime(1970, 1, 1) + timedelta(seconds=seconds)
