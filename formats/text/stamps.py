"""Dates and times of day as people and programs spell them."""

import calendar
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.findings import Finding, error, warning

STAMP = np.dtype([("day_first", "f4"), ("month_first", "f4"), ("nanos", "f8"), ("offset", "f4")])
"""Days since 1970 under either order, nanoseconds since midnight, and seconds east of UTC.

A part that a cell lacks is NaN.
"""
Stamps = NDArray[Any]

DAY_NANOS = 86_400 * 10**9
SERIAL_DAYS = (25_569, 73_051)
"""A spreadsheet's numbers for the years 1970 and 2100."""
_YEARS = (1900, 2150)  # Any two lie within 2**63 nanoseconds of each other.
_MONTH_NAMES = (
    "jan ene gen", "feb fev", "mar mrz mrt", "apr avr abr", "may mai maj mei mag", "jun giu",
    "jul lug", "aug ago", "sep set", "oct okt ott out", "nov", "dec dez des dic",
)  # fmt: skip
_MONTHS = {name: at for at, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_NAME = rf"(?:{'|'.join(_MONTHS)})[a-z]*"
_ZONE = r" ?(?P<zone>z|utc|gmt)? ?(?:(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>\d\d)?)?"
_REST = r"(?:[:.](?P<second>\d\d))?(?:[.,](?P<fraction>\d{1,9})\d*|:(?P<millis>\d{3}))?"
_CLOCK = rf"(?P<hour>\d\d?)(?:[:.](?P<minute>\d\d){_REST})? ?(?P<half>[ap]m)?{_ZONE}"
_THEN_CLOCK = rf"(?:(?:,? +|[t_-]| - | at ){_CLOCK})?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_FORMS = tuple(
    f"(?i)^{form}$"
    for form in (
        rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_THEN_CLOCK}",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}{_THEN_CLOCK}",
        rf"(?P<either>\d\d?)[-/](?P<other>\d\d?)[-/]{_YEAR}{_THEN_CLOCK}",
        rf"{_WEEKDAY}(?P<day>\d\d?)\.?[-/ ]?(?P<name>{_NAME})\.?[-/ ]?{_YEAR}{_THEN_CLOCK}",
        rf"{_WEEKDAY}(?P<name>{_NAME})\.? (?P<day>\d\d?),? {_YEAR}{_THEN_CLOCK}",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)[t_ -](?P<hour>\d\d):?(?P<minute>\d\d)"
        rf":?(?P<second>\d\d)?(?:[.,](?P<fraction>\d{{1,9}})\d*)?{_ZONE}",
        r"(?P<minute>\d\d?):(?P<second>\d\d)[.,](?P<fraction>\d{1,9})\d*",
        rf"(?P<hour>\d{{1,4}}):(?P<minute>\d\d){_REST} ?(?P<half>[ap]m)?{_ZONE}",
    )
)
_ANY_FORM = tuple(re.compile(form, re.ASCII) for form in _FORMS)


def is_stamp(cell: str) -> bool:
    """Whether `cell` is written like a date, a time of day, or both."""
    return any(form.match(cell) for form in _ANY_FORM)


def stamps(cells: pa.Array) -> Stamps:
    """`cells`, which are trimmed strings or null, as `STAMP` records."""
    result = np.full(len(cells), np.nan, STAMP)
    if _read_as_iso(cells, result):
        return result
    rest = np.arange(len(cells))
    for form in _FORMS:
        found = pc.extract_regex(cells.take(rest), form)
        fits = found.is_valid().to_numpy(zero_copy_only=False)
        if fits.any():
            result[rest[fits]] = _from_parts(_Parts(found.filter(fits)))
        rest = rest[~fits]
    return result


def _read_as_iso(cells: pa.Array, result: Stamps) -> bool:
    """Arrow's own parser is many times faster, for the one form that it knows."""
    if cells.null_count or not len(cells) or pc.min(pc.binary_length(cells)).as_py() < 13:
        return False
    try:
        pc.cast(cells[:1], pa.timestamp("ns"))
        moments = pc.cast(cells, pa.timestamp("ns")).to_numpy()
    except pa.ArrowInvalid:
        return False
    if not _YEARS[0] <= _year(moments.min()) <= _year(moments.max()) <= _YEARS[1]:
        return False
    days, result["nanos"] = np.divmod(moments.view(np.int64), DAY_NANOS)
    result["day_first"] = result["month_first"] = days
    return True


def _year(moment: np.datetime64) -> int:
    return int(moment.astype("datetime64[Y]").astype(np.int64)) + 1970


class _Parts:
    """The groups that one of the forms captured."""

    def __init__(self, found: pa.StructArray) -> None:
        self._found = found

    def __len__(self) -> int:
        return len(self._found)

    def text(self, name: str) -> pa.Array:
        if name not in self._found.type.names:
            return pa.nulls(len(self), pa.string())
        part = self._found.field(name)
        return pc.if_else(pc.equal(part, ""), None, pc.ascii_lower(part))

    def number(self, name: str) -> NDArray[np.float64]:
        part = self.text(name)
        part = pc.ascii_rpad(part, 9, "0") if name == "fraction" else part
        return pc.cast(part, pa.float64()).to_numpy(zero_copy_only=False)

    def looked_up(self, name: str, table: dict[str, int]) -> NDArray[np.float64]:
        at = pc.index_in(pc.utf8_slice_codeunits(self.text(name), 0, 3), pa.array(list(table)))
        return np.array([*table.values(), np.nan])[at.fill_null(-1).to_numpy()]


def _from_parts(parts: _Parts) -> Stamps:
    result = np.empty(len(parts), STAMP)
    year, day = parts.number("year"), parts.number("day")
    month = np.fmax(parts.number("month"), parts.looked_up("name", _MONTHS))
    either, other = parts.number("either"), parts.number("other")
    result["day_first"] = days_since_1970(year, np.fmax(month, other), np.fmax(day, either))
    result["month_first"] = days_since_1970(year, np.fmax(month, either), np.fmax(day, other))
    result["nanos"] = _nanos(parts)
    east = parts.number("zh") * 3600 + np.nan_to_num(parts.number("zm")) * 60
    east = np.where(east < 86_400, east, np.nan) * parts.looked_up("sign", {"+": 1, "-": -1})
    utc = parts.looked_up("zone", {"z": 0, "utc": 0, "gmt": 0})
    result["offset"] = np.where(np.isnan(east), utc, east)
    no_such_day = np.isnan(result["day_first"]) & np.isnan(result["month_first"])
    no_such_time = ~np.isnan(parts.number("hour")) & ~(result["nanos"] <= DAY_NANOS)
    result[~np.isnan(year) & (no_such_day | no_such_time)] = np.nan
    return result


def days_since_1970(
    year: NDArray[Any], month: NDArray[Any], day: NDArray[Any]
) -> NDArray[np.float64]:
    """NaN where there is no such day. Years of two digits run from 1969 to 2068."""
    year = np.where((year >= 0) & (year < 100), year + np.where(year < 69, 2000, 1900), year)
    possible = (year >= _YEARS[0]) & (year <= _YEARS[1]) & (month >= 1) & (month <= 12) & (day >= 1)
    months = (np.where(possible, year - 1970, 0) * 12 + np.where(possible, month - 1, 0)).astype(
        int
    )
    first, following = (
        (months + later).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
        for later in (0, 1)
    )
    return np.where(possible & (day <= following - first), first + day - 1, np.nan)


def _nanos(parts: _Parts) -> NDArray[np.float64]:
    hour, minute, second = (parts.number(name) for name in ("hour", "minute", "second"))
    absent = np.isnan(hour) & np.isnan(minute)
    half = parts.looked_up("half", {"am": 0, "pm": 12})
    hour = np.where(np.isnan(half) | (hour > 12), hour, hour % 12 + half)
    seconds = np.nan_to_num(hour) * 3600 + np.nan_to_num(minute) * 60 + np.nan_to_num(second)
    nanos = seconds * 1e9 + np.nan_to_num(parts.number("fraction"))
    nanos += np.nan_to_num(parts.number("millis")) * 1e6
    return np.where(absent | (minute > 59) | (second > 60), np.nan, nanos)


def from_serial(serial: NDArray[np.float64]) -> Stamps:
    """A spreadsheet's days since 30 December 1899, to the millisecond that it shows."""
    possible = (serial > SERIAL_DAYS[0]) & (serial < SERIAL_DAYS[1])
    millis = ((np.where(possible, serial, np.nan) - 25_569) * 86_400_000).round()
    result = np.full(len(serial), np.nan, STAMP)
    result["day_first"] = result["month_first"] = whole = np.floor(millis / 86_400_000)
    result["nanos"] = (millis - whole * 86_400_000) * 1e6
    return result


def is_undated(found: Stamps) -> NDArray[np.bool_]:
    return np.isnan(found["day_first"]) & np.isnan(found["month_first"])


def orders_shown(found: Stamps) -> set[bool]:
    """True if a date can only be day first, and False if one can only be month first."""
    day_first, month_first = ~np.isnan(found["day_first"]), ~np.isnan(found["month_first"])
    return set(np.unique(day_first[day_first != month_first]).tolist())


def two_ways(found: Stamps) -> NDArray[np.bool_]:
    """Which are like ``10/06/2010``: another date under each order."""
    return np.abs(found["day_first"] - found["month_first"]) > 0


def days(found: Stamps, *, day_first: bool) -> NDArray[np.float32]:
    """Days since 1970. The order applies to the dates that can be read in two ways."""
    chosen, other = ("day_first", "month_first") if day_first else ("month_first", "day_first")
    return np.where(np.isnan(found[chosen]), found[other], found[chosen])


def short_year(cell: str) -> Iterator[Finding]:
    if re.match(r"\d\d-\d\d-\d\d\b", cell):
        message = f'In "{cell}" the year was taken to come last. If it does not, write it in full.'
        yield warning("short-year", message)


def ambiguous_date(cell: str, place: str) -> Finding:
    first, second = (calendar.month_name[int(part)] for part in re.findall(r"\d+", cell)[:2])
    message = (
        f'"{cell}" can be in {second} or {first}. Pass --day-first or --month-first, or set '
        "reading: {day_first: true} or false in campaign.yaml."
    )
    return error("ambiguous-date", message, place=place, setting="day_first")
