"""Standard meteorological data of the US National Data Buoy Center, in every layout. UTC."""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.facts import RunFacts
from formats.findings import note
from formats.hints import Hints
from formats.readers.number_rows import (
    combined,
    first_lines,
    head_lines,
    index_of,
    read_rows,
    separator_of,
)
from formats.readers.reader import Reader
from formats.recording import Channel, Recording
from formats.samples import Samples, pieces
from formats.text.body import Body
from formats.text.cells import SPACES
from formats.text.source import TextFile
from formats.timing import Shifted


class _Quantity(NamedTuple):
    long_name: str
    units: str
    missing: float
    """The code for a missing value. Each column has its own: a wind direction of 99 is real."""
    standard_name: str | None = None


_QUANTITIES = {
    "WDIR": _Quantity("Wind direction", "degT", 999, "wind_from_direction"),
    "WSPD": _Quantity("Wind speed", "m/s", 99, "wind_speed"),
    "GST": _Quantity("Gust speed", "m/s", 99, "wind_speed_of_gust"),
    "WVHT": _Quantity("Significant wave height", "m", 99),
    "DPD": _Quantity("Dominant wave period", "s", 99),
    "APD": _Quantity("Average wave period", "s", 99),
    "MWD": _Quantity("Direction of the dominant waves", "degT", 999),
    "PRES": _Quantity("Sea level pressure", "hPa", 9999, "air_pressure_at_mean_sea_level"),
    "ATMP": _Quantity("Air temperature", "degC", 999, "air_temperature"),
    "WTMP": _Quantity("Sea surface temperature", "degC", 999, "sea_surface_temperature"),
    "DEWP": _Quantity("Dew point", "degC", 999, "dew_point_temperature"),
    "VIS": _Quantity("Visibility", "nmi", 99, "visibility_in_air"),
    "PTDY": _Quantity("Pressure tendency", "hPa", 99),
    "TIDE": _Quantity("Water level", "ft", 99),
}
_FORMER_NAMES = {"WD": "WDIR", "BAR": "PRES", "BARO": "PRES"}
_WORD = re.compile(r'[^\s#,;"]+')
_HEADING = re.compile(r"\W*(YY|YYYY)\W+MM\W+DD\W+hh\W.*\bWSPD\b.*\bWVHT\b")


def recognises(head: bytes) -> bool:
    return any(map(_HEADING.match, head_lines(head)))


def read(path: Path, hints: Hints) -> Recording:
    text = TextFile(path, hints.encoding)
    lines = first_lines(text)
    at = index_of(_HEADING, lines)
    separator = separator_of(lines[at]).replace("\t", SPACES)
    names = _WORD.findall(lines[at])
    below = next((row for row in range(at + 1, len(lines)) if lines[row].strip()), at)
    units = _WORD.findall(lines[below])
    has_units = len(units) == len(names) and units[0] == "yr"
    blocks = (block._replace(data=block.data.replace(b"MM", b"NaN")) for block in text.blocks())
    # TIDE was added during 2000, so that year's earlier rows end before it.
    body = Body(len(names), separator, len(names) - (names[-1] == "TIDE"))
    rows = read_rows(blocks, (below if has_units else at) + 2, names, body, hints.decimal)
    dated = 5 if names[4] == "mm" else 4
    stated = units if has_units else [""] * len(names)
    channels = map(_channel, names[dated:], stated[dated:], rows.columns[dated:])
    axis = rows.axis(combined(rows.columns[:dated], _seconds_since_1970), channels)
    assert axis.seconds is not None
    first = min((float(piece.min()) for piece in pieces(axis.seconds)), default=0.0)
    message = "Times are UTC. MM and each column's own code, such as 99.0 or 999, are missing."
    return Recording(
        READER.name,
        (replace(axis, seconds=Shifted(axis.seconds, -first)),),
        RunFacts(start=(datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=first)).isoformat()),
        (*text.findings, *rows.findings, note("missing-codes", message)),
    )


def _channel(heading: str, units: str, values: Samples) -> Channel:
    name = _FORMER_NAMES.get(heading, heading)
    if (quantity := _QUANTITIES.get(name)) is None:
        return Channel(heading, values, units or None)
    return Channel(
        heading,
        combined([values], lambda piece: np.where(piece == quantity.missing, np.nan, piece)),
        units or quantity.units,
        name=name,
        long_name=quantity.long_name,
        standard_name=quantity.standard_name,
    )


def _seconds_since_1970(*parts: NDArray[Any]) -> NDArray[np.float64]:
    """Of year, month, day, hour and perhaps minute; NaN where they are no date."""
    year, month, day, hour, minute = (*parts, np.zeros_like(parts[0]))[:5]
    year = np.where(year < 100, year + 1900, year)  # Two digits were used until 1998.
    bounds = ((year, 1950, 2150), (month, 1, 12), (day, 1, 31), (hour, 0, 23), (minute, 0, 59))
    valid = np.all([(x >= low) & (x <= high) & (x % 1 == 0) for x, low, high in bounds], axis=0)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("M8[M]")
    first, following = (
        each.astype("M8[D]").astype(np.int64) for each in (months, months + np.timedelta64(1, "M"))
    )
    seconds = (first + day - 1) * 86400 + hour * 3600 + minute * 60
    return np.where(valid & (day <= following - first), seconds, np.nan)


READER = Reader("ndbc", "NDBC standard meteorological", recognises, read)
