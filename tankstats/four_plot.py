"""The numbers that go with a four-plot (EquiMar §4.7).

Each tests one assumption of s/√N, and is exact only for independent samples.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from tankstats.series import Floats, present, require_variation
from tankstats.stationarity import count_runs

FEWEST_SAMPLES = 12
_GROUPS = 4


@dataclass(frozen=True)
class Assumptions:
    intercept: float
    slope: float
    """Of the straight line through the samples against their number, from 1: fixed location."""
    levene_w: float | None
    """Of four equal parts about their medians, F on 3 and N − 4 dof: fixed variation."""
    runs_z: float | None
    """Of the runs about the median, standard normal: randomness."""


def assess_assumptions(values: ArrayLike) -> Assumptions:
    samples = present(values, FEWEST_SAMPLES, "a four-plot's tests")
    require_variation(samples, "scatter to test")
    numbers = np.flatnonzero(np.isfinite(values)) + 1.0
    centred = numbers - numbers.mean()
    slope = float(centred @ (samples - samples.mean()) / (centred @ centred))
    intercept = float(samples.mean() - slope * numbers.mean())
    return Assumptions(intercept, slope, _levene(samples), runs_score(samples))


def runs_score(samples: Floats, continuity: float = 0.0) -> float | None:
    """Wald–Wolfowitz z = (r − μ)/σ, with |r − μ| reduced by `continuity`."""
    median, count = float(np.median(samples)), samples.size
    above = int(np.count_nonzero(samples >= median))
    if not (pairs := 2 * above * (count - above)):
        return None
    excess = count_runs(samples, median) - (pairs / count + 1)
    deviation = math.sqrt(pairs * (pairs - count) / (count**2 * (count - 1)))
    return math.copysign(max(abs(excess) - continuity, 0), excess) / deviation


def normal_scores(ranks: ArrayLike, count: int) -> Floats:
    """Where the ordered values of these ranks, from 0, lie on normal paper (Blom's positions)."""
    return ndtri((np.asarray(ranks) + 0.625) / (count + 0.25))


def _levene(samples: Floats) -> float | None:
    spreads = [np.abs(part - np.median(part)) for part in np.array_split(samples, _GROUPS)]
    overall = sum(spread.sum() for spread in spreads) / samples.size
    between = sum(spread.size * (spread.mean() - overall) ** 2 for spread in spreads)
    within = sum(spread.size * spread.var() for spread in spreads)
    return float((samples.size - _GROUPS) / (_GROUPS - 1) * between / within) if within else None
