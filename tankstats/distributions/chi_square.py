"""Pearson's χ² between the counts in classes and those that a curve expects."""

from dataclasses import dataclass

import numpy as np

from tankstats.distributions.curve import Curve
from tankstats.distributions.observations import Observations
from tankstats.series import Floats

LEAST_EXPECTED = 5


@dataclass(frozen=True)
class PooledClasses:
    """Classes that cover the whole line: the first and the last are open."""

    limits: Floats
    counts: Floats

    def chi_square(self, curve: Curve) -> float:
        """χ² = Σ (observed − expected)² / expected."""
        expected = self.counts.sum() * curve.class_probabilities(self.limits)
        return float(np.sum((self.counts - expected) ** 2 / np.maximum(expected, 1e-100)))


def pooled_for(curve: Curve, histogram: Observations) -> PooledClasses:
    """Neighbouring classes joined until `curve` expects five observations in each."""
    assert histogram.limits is not None
    expected_below = histogram.n * curve.cdf(histogram.limits)
    cuts, reached = [], 0.0
    for index, below in enumerate(expected_below[1:-1], start=1):
        if min(below - reached, histogram.n - below) >= LEAST_EXPECTED:
            cuts.append(index)
            reached = below
    return PooledClasses(
        limits=np.array([-np.inf, *histogram.limits[cuts], np.inf]),
        counts=np.diff(histogram.cumulative[[0, *cuts, -1]]),
    )
