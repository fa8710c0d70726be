"""How long a climate must be observed for its mean to be known (Mathewson, appendix 2)."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from tankstats.errors import MethodError

DAYS_A_YEAR = 365.25
_MOST_OBSERVATIONS = 10**15
_ZERO_MEAN = (
    "The mean is zero, or too near it to tell, so no number of observations gives it to a "
    "percentage. Use a quantity that is positive, such as a wave height."
)


@dataclass(frozen=True)
class Year:
    year: int
    n: int
    mean: float
    coverage: float
    """The share of its days that were observed, or of its steps where they exceed a day."""


@dataclass(frozen=True)
class YearToYear:
    mean: float
    std: float
    """Of the yearly means, with divisor n − 1."""
    years_needed: int
    half_width: float
    """Of the mean of the years at hand: t s / √n."""


def observations_needed(
    mean: float, std: float, tolerance: float = 0.05, confidence: float = 0.9
) -> int:
    """The smallest n, from 2, with t(n − 1) · s / √n ≤ tolerance · |mean|."""
    if not (tolerance > 0 and 0 < confidence < 1):
        raise MethodError("The tolerance must be above 0, and the confidence between 0 and 1.")

    def suffices(n: int) -> bool:
        return half_width(std, n, confidence) <= tolerance * abs(mean)

    if mean == 0 or not suffices(_MOST_OBSERVATIONS):
        raise MethodError(_ZERO_MEAN)
    return 2 + bisect_left(range(2, _MOST_OBSERVATIONS), True, key=suffices)


def require_distinct_from_zero(mean: float, std: float, n: int) -> None:
    """A mean within one standard error of zero is no base for a percentage."""
    if abs(mean) < std / math.sqrt(n):
        raise MethodError(_ZERO_MEAN)


def years_needed(observations: int, days_apart: float) -> float:
    """The years that it takes at one independent observation every so many days."""
    return observations * days_apart / DAYS_A_YEAR


def year_to_year(means: ArrayLike, tolerance: float = 0.05, confidence: float = 0.9) -> YearToYear:
    """The same rule with each year's mean as one independent observation."""
    means = np.asarray(means, dtype=float)
    if len(means) < 2:
        raise MethodError(
            f"Year-to-year variability needs at least two years, and the record has {len(means)}."
        )
    mean, std = float(means.mean()), float(means.std(ddof=1))
    needed = observations_needed(mean, std, tolerance, confidence)
    return YearToYear(mean, std, needed, half_width(std, len(means), confidence))


def calendar_years(times: NDArray[np.datetime64], values: ArrayLike) -> list[Year]:
    """The mean of each calendar year that has a value."""
    values = np.asarray(values, dtype=float)
    present = np.isfinite(values) & ~np.isnat(times)
    days, values = times[present].astype("datetime64[D]"), values[present]
    years, index, counts = np.unique(
        days.astype("datetime64[Y]"), return_inverse=True, return_counts=True
    )
    observed = np.unique(days)
    step = float(np.median(np.diff(observed).astype(int))) if len(observed) > 1 else 1.0
    starts, ends = years.astype("datetime64[D]"), (years + 1).astype("datetime64[D]")
    days_seen = np.searchsorted(observed, ends) - np.searchsorted(observed, starts)
    coverage = np.minimum(days_seen * step / (ends - starts).astype(int), 1)
    means = np.bincount(index, weights=values) / counts
    return [
        Year(1970 + int(year), int(count), float(mean), float(share))
        for year, count, mean, share in zip(years.astype(int), counts, means, coverage, strict=True)
    ]


def half_width(std: float, n: int, confidence: float) -> float:
    """Of the mean of n independent observations: t(n − 1) · s / √n."""
    return float(special.stdtrit(n - 1, (1 + confidence) / 2)) * std / math.sqrt(n)
