"""The faults of a record, as warnings beside any result that is computed from it."""

from dataclasses import dataclass

import numpy as np

from reporting.series import Series
from reporting.signals import wording
from tankstats import screening
from tankstats.periodicity import better_frequency
from tankstats.series import Indices

WRONG_PERIOD = "Do not use this amplitude: the stated period is not the record's own period."
"""It opens the conclusion, since every repeat is too low alike and none shows it."""

_NO_TIME = (
    "The file has no time, so times are counted in samples. Give its sample rate to have seconds."
)
_UNEVEN = "The time steps are uneven. Each sample counts alike, however long it stands for."


@dataclass(frozen=True)
class Flag:
    channel: str
    kind: str
    count: int
    first: int
    """Counted from 0 at the start of the window."""
    at: float
    """The time of the first."""
    description: str


def locate(series: Series) -> dict[str, Indices]:
    return screening.locate(series.values) | screening.locate_in_time(series.seconds)


def flags(series: Series, located: dict[str, Indices]) -> list[Flag]:
    return [_flag(series, fault) for fault in screening.summarise(located)]


def cautions(series: Series) -> list[str]:
    """A fault of time names no channel, so that it is told once for all that share it."""
    warnings = [
        f"{series.name} has {flag.description}"
        + ("; what is missing is left out." if flag.kind == "missing" else ".")
        for flag in flags(series, screening.locate(series.values))
    ]
    of_time = flags(series, screening.locate_in_time(series.seconds))
    warnings += [f"The record has {flag.description}." for flag in of_time]
    return warnings + timing_cautions(series)


def timing_cautions(series: Series) -> list[str]:
    if not series.has_time:
        return [_NO_TIME]
    return [] if series.timing.even else [_UNEVEN]


def own_period(series: Series, stated: float) -> float | None:
    """The record's period, where the one that a person stated loses some of the amplitude."""
    found = better_frequency(series.seconds, series.values, 1 / stated)
    return 1 / found if found else None


def period_caution(series: Series, own: float, stated: float) -> str:
    return (
        f"{series.name} oscillates with a period of {wording.duration(own, series, 5)}, and not "
        f"{wording.duration(stated, series, 5)}, so its amplitude comes out too low. Use the "
        "record's own period."
    )


def _flag(series: Series, fault: screening.Fault) -> Flag:
    at = float(series.seconds[fault.first])
    description = fault.describe()
    if series.has_time and np.isfinite(at):
        description = fault.describe(f"{wording.instant(at)} s")
    return Flag(series.name, fault.kind, fault.count, fault.first, at, description)
