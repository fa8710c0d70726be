"""Kolmogorov's band about an empirical distribution, and a curve's distance from it."""

import numpy as np
from scipy import stats

from tankstats.distributions.curve import Curve
from tankstats.distributions.observations import Observations
from tankstats.errors import MethodError
from tankstats.series import Floats

_BLOCK = 32


def half_width(n: int, confidence: float = 0.99) -> float:
    """D such that the true cdf lies within ± D of that of n independent values, everywhere."""
    if n < 1 or not 0 < confidence < 1:
        raise MethodError("The band needs at least one value, and a confidence between 0 and 1.")
    return float(stats.kstwo.ppf(confidence, n))


def band(shares: Floats, half: float) -> tuple[Floats, Floats]:
    """The lower and upper limit of the true cdf, where the empirical one is `shares`."""
    return np.maximum(shares - half, 0), np.minimum(shares + half, 1)


def class_band(histogram: Observations, half: float) -> tuple[Floats, Floats]:
    """The least and greatest probability of each class, for any cdf inside the band."""
    lower, upper = band(histogram.cumulative / histogram.n, half)
    return np.maximum(lower[1:] - upper[:-1], 0), upper[1:] - lower[:-1]


def distance(curve: Curve, observations: Observations) -> float:
    """The greatest |cdf − empirical cdf|; for a histogram, at the class limits.

    Both rise, so the gap inside a block of values is bounded by what they are at its ends. The
    curve is evaluated only in the blocks that could hold the maximum, and the answer is exact.
    """
    values, cumulative, n = observations.values, observations.cumulative, observations.n
    if observations.limits is not None:
        return float(np.abs(curve.cdf(observations.limits) - cumulative / n).max())
    ends = np.append(np.arange(0, len(values) - 1, _BLOCK), len(values) - 1)
    fitted, before, after = curve.cdf(values[ends]), cumulative[ends] / n, cumulative[ends + 1] / n
    at_ends = np.maximum(fitted - before, after - fitted).max()
    at_most = np.maximum(fitted[1:] - after[:-1], before[1:] - fitted[:-1])
    inside = np.minimum(ends[:-1][at_most > at_ends, None] + np.arange(1, _BLOCK), ends[-1]).ravel()
    fitted = curve.cdf(values[inside])
    gaps = np.maximum(fitted - cumulative[inside] / n, cumulative[inside + 1] / n - fitted)
    return float(gaps.max(initial=at_ends))
