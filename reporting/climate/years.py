"""The calendar years of a long record, and how their means differ."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from formats.start import instant
from reporting.climate.pool import Pool
from reporting.series import Series
from reporting.signals.wording import percent
from reporting.targets import Repeats
from tankstats.duration import Year, YearToYear, calendar_years, year_to_year

LEAST_COVERAGE = 0.5
"""A year with less is left out, since its mean is that of a season."""
_GOOD_COVERAGE = 0.8


@dataclass(frozen=True)
class Years:
    observed: list[Year]
    variability: YearToYear | None
    warnings: list[str]

    @property
    def used(self) -> list[Year]:
        return [year for year in self.observed if is_used(year)]


def is_used(year: Year) -> bool:
    return year.coverage >= LEAST_COVERAGE


def without_years(reason: str) -> Years:
    return Years([], None, [f"There is no year-to-year variability: {reason}."])


def years_of(repeats: Repeats, pool: Pool, tolerance: float, confidence: float) -> Years:
    times = []
    for run, part in zip(repeats.runs, pool.parts, strict=True):
        if run.facts.start is None or not part.has_time:
            return without_years(f"{run.label} has no dates")
        times.append(_clock_times(run.facts.start, part))
    observed = calendar_years(np.concatenate(times), pool.values)
    used = list(filter(is_used, observed))
    if len(used) < 2:
        return without_years("it needs two calendar years that are at least half observed")
    warnings = []
    if short := [year for year in observed if not is_used(year)]:
        warnings.append(f"Left out of the yearly means, as less than half observed: {_all(short)}.")
    if partial := [year for year in used if year.coverage < _GOOD_COVERAGE]:
        warnings.append(f"Partly observed, so that the seasons may bias the mean: {_all(partial)}.")
    variability = year_to_year([year.mean for year in used], tolerance, confidence)
    return Years(observed, variability, warnings)


def _clock_times(start: str, series: Series) -> NDArray[np.datetime64]:
    """On the clock that the start was stated in."""
    origin = np.datetime64(instant(start, None).replace(tzinfo=None), "s")
    return origin + series.seconds.astype("timedelta64[s]")


def _all(years: list[Year]) -> str:
    return ", ".join(f"{year.year} ({percent(year.coverage)})" for year in years)
