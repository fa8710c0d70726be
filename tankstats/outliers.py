"""Tests for outliers among independent, normal values (EquiMar §4.7). They flag, never remove."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

from tankstats.errors import MethodError
from tankstats.series import Floats, Indices, require_share

FEWEST_VALUES = 5


@dataclass(frozen=True)
class OutlierTest:
    method: str
    statistics: tuple[float, ...]
    """Of the most extreme value; for the generalized ESD test, of each in turn."""
    limits: tuple[float, ...]
    flagged: Indices
    """Places in the values as they were given, missing ones included."""


def chauvenet_ratio(count: int) -> float:
    """The |x − mean|/s beyond which half a value is expected among `count`."""
    return float(-ndtri(1 / (4 * count)))


def chauvenet(values: ArrayLike) -> OutlierTest:
    """Applied once, as it must be. It flags something in about two sound samples of five."""
    places, sample = _testable(values)
    scores, limit = _scores(sample), chauvenet_ratio(sample.size)
    return OutlierTest("Chauvenet", (float(scores.max()),), (limit,), places[scores > limit])


def grubbs(values: ArrayLike, significance: float = 0.05, sides: int = 2) -> OutlierTest:
    """G = max |x − mean|/s, for one outlier. `sides` is 1 if its side was known beforehand."""
    places, sample = _testable(values)
    scores, limit = _scores(sample), _limit(sample.size, significance, sides * sample.size)
    worst = np.array([scores.argmax()])
    flagged = places[worst[scores[worst] > limit]]
    return OutlierTest("Grubbs", (float(scores.max()),), (limit,), flagged)


def student(values: ArrayLike, significance: float = 0.05) -> OutlierTest:
    """Each value against the t interval of the others, written as Thompson's τ for |x − mean|/s.

    The level holds for each value, so that share of sound values is flagged.
    """
    places, sample = _testable(values)
    scores, limit = _scores(sample), _limit(sample.size, significance, 2)
    return OutlierTest("Student's t", (float(scores.max()),), (limit,), places[scores > limit])


def generalized_esd(values: ArrayLike, most: int = 10, significance: float = 0.05) -> OutlierTest:
    """Rosner's test for up to `most` outliers, which cannot mask each other as in Grubbs's.

    It looks for no more than one value in five, since its limits fail where few values remain.
    """
    places, sample = _testable(values)
    statistics, limits, suspects = [], [], []
    for _ in range(min(most, sample.size // FEWEST_VALUES)):
        scores = _scores(sample)
        worst = scores.argmax()
        statistics.append(float(scores[worst]))
        limits.append(_limit(sample.size, significance, 2 * sample.size))
        suspects.append(places[worst])
        places, sample = np.delete(places, worst), np.delete(sample, worst)
    found = np.flatnonzero(np.greater(statistics, limits)).max(initial=-1) + 1
    flagged = np.sort(np.array(suspects[:found], dtype=np.intp))
    return OutlierTest("Generalized ESD", tuple(statistics), tuple(limits), flagged)


def _testable(values: ArrayLike) -> tuple[Indices, Floats]:
    sample = np.asarray(values, dtype=np.float64)
    places = np.flatnonzero(np.isfinite(sample))
    if places.size < FEWEST_VALUES:
        raise MethodError(
            f"There are too few values to test for outliers: {places.size}, "
            f"and it takes at least {FEWEST_VALUES}."
        )
    return places, sample[places]


def _scores(sample: Floats) -> Floats:
    if np.ptp(sample) == 0:
        return np.zeros(sample.size)
    return np.abs(sample - sample.mean()) / sample.std(ddof=1)


def _limit(count: int, significance: float, tails: int) -> float:
    """(n − 1) t / √(n (n − 2 + t²)), with t on n − 2 degrees of freedom at α/`tails`."""
    require_share(significance, "significance")
    t = -stdtrit(count - 2, significance / tails)
    return float((count - 1) * t / np.sqrt(count * (count - 2 + t**2)))
