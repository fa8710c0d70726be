"""What the numbers of a time column stand for, in a table or in a binary file alike."""

from typing import Any

from formats.findings import Finding, note, warning
from formats.samples import Samples
from formats.units import UnitError, udunits

NO_TIME = "none"
"""As `Hints.time_column`: every column is a channel."""

PER_SECOND = {"s": 1.0, "ms": 1e3, "millisecond": 1e3, "us": 1e6, "ns": 1e9}
_SECONDS_IN = {"min": 60.0, "h": 3600.0, "day": 86_400.0}
_UNIX_SECONDS = (6e8, 4e9)
"""1989 to 2096: no test has run for so many seconds."""


def time_unit(written: str) -> str | None:
    """As UDUNITS writes it; None if it is no unit of time."""
    try:
        unit = udunits(written, channel="time")
    except UnitError:
        return None
    return unit if unit in PER_SECOND | _SECONDS_IN else None


def in_seconds(values: Any, unit: str) -> Any:
    return values / PER_SECOND[unit] if unit in PER_SECOND else values * _SECONDS_IN[unit]


def is_unix_time(value: float, unit: str) -> bool:
    return bool(_UNIX_SECONDS[0] < in_seconds(value, unit) < _UNIX_SECONDS[1])


def unix_unit(value: float) -> str | None:
    """The unit in which `value` is a date since 1970. No two units give one."""
    return next((unit for unit in PER_SECOND if is_unix_time(value, unit)), None)


def seconds_assumed(name: str, values: Samples) -> Finding:
    """A doubt if they are whole numbers, which are more often milliseconds or ticks."""
    message = f"This is time. It has no unit, and seconds were taken. {units_remedy(name)}"
    may_be_ticks = len(values) > 1 and not (values[0:10_000] % 1).any()
    return (warning if may_be_ticks else note)(
        "time-column", message, place=f"column {name}", setting="units"
    )


def units_remedy(name: str) -> str:
    return (
        f'To state the unit, pass --units "{name}=ms", say, or set '
        f"reading: {{units: {{{name}: ms}}}} in campaign.yaml."
    )
