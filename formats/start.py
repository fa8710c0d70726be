"""When a run began: an instant with its zone, or for old data a year, month or day."""

import re
from datetime import date, datetime
from typing import Annotated, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pydantic import AfterValidator, BeforeValidator

Precision = Literal["year", "month", "day", "time"]

_COARSE: dict[Precision, tuple[str, str]] = {
    "year": (r"\d{4}", "-01-01"),
    "month": (r"\d{4}-\d\d", "-01"),
    "day": (r"\d{4}-\d\d-\d\d", ""),
}
_YEARS = range(1700, 2200)


def precision(start: str) -> Precision:
    return next((name for name, (form, _) in _COARSE.items() if re.fullmatch(form, start)), "time")


def _first_moment(start: str) -> datetime:
    _, rest = _COARSE.get(precision(start), ("", ""))
    return datetime.fromisoformat(start + rest)


def _in_iso_form(written: object) -> str:
    text = written.isoformat() if isinstance(written, date) else str(written).strip()
    try:
        moment = _first_moment(text)
    except ValueError:
        moment = None
    if moment is None or moment.year not in _YEARS or not re.match(r"\d{4}(-|$)", text):
        raise ValueError(
            f'"{text}" is not a start. Write 2025-03-14 09:30:00, with an offset such as +01:00 '
            "unless it is the facility's time; for old data 2025-03-14, 2025-03 or 2025 will do."
        )
    return moment.isoformat() if precision(text) == "time" else text


Start = Annotated[str, BeforeValidator(_in_iso_form)]
"""ISO 8601 text. It may lack a zone until `with_zone` has been applied."""


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f'"{name}" is not a time zone. {_zone_advice(name)}') from None
    return name


def _zone_advice(written: str) -> str:
    if offset := re.fullmatch(r"(?i)(?:utc|gmt)? ?([+-]\d\d?)(?::?00)?", written):
        return (
            "Name the place, as in Europe/Oslo. For a clock that keeps this offset all year, "
            f"write Etc/GMT{-int(offset[1]):+}, whose sign is reversed."
        )
    ending = f"/{written}".casefold().replace(" ", "_")
    meant = [zone for zone in available_timezones() if f"/{zone}".casefold().endswith(ending)]
    return f'Did you mean "{min(meant, key=len)}"?' if meant else "Write Europe/Oslo or UTC, say."


Zone = Annotated[str, AfterValidator(_known_zone)]


def needs_zone(start: str) -> bool:
    return precision(start) == "time" and _first_moment(start).tzinfo is None


def with_zone(start: str, zone: str) -> str:
    """`start` with the offset that `zone` had then, unless it has one or is coarse."""
    if not needs_zone(start):
        return start
    earlier = _first_moment(start).replace(tzinfo=ZoneInfo(zone))
    later = earlier.replace(fold=1)
    if earlier.utcoffset() != later.utcoffset():
        raise ValueError(
            f"{start} falls in the hour when the clocks changed in {zone}. State the start "
            f"with its offset: {earlier.isoformat()} or {later.isoformat()}."
        )
    return earlier.isoformat()


def instant(start: str, zone: str | None) -> datetime:
    """The first instant of `start`; in `zone`, or else UTC, where it has no offset."""
    moment = _first_moment(start)
    return moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(zone or "UTC"))
