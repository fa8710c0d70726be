"""The χ² test of normality over equally probable classes (IIHR eq. 4.12, 4.13)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, ndtri

from tankstats.series import present, require_variation

FEWEST_SAMPLES = 20


@dataclass(frozen=True)
class Normality:
    chi_square: float
    classes: int
    dof: int
    limit: float
    is_normal: bool


def class_count(count: int) -> int:
    """K = 1.87 (N − 1)^0.4, rounded."""
    return round(1.87 * (count - 1) ** 0.4)


def assess_normality(values: ArrayLike, significance: float = 0.05) -> Normality:
    """χ² = Σ (f − N/K)²/(N/K) on K − 3 dof. Correlation and coarse rounding both inflate it."""
    samples = present(values, FEWEST_SAMPLES, "the test of normality")
    require_variation(samples, "distribution to test")
    classes = class_count(samples.size)
    edges = samples.mean() + samples.std(ddof=1) * ndtri(np.arange(1, classes) / classes)
    observed = np.diff(np.searchsorted(np.sort(samples), edges), prepend=0, append=samples.size)
    expected = samples.size / classes
    chi_square = float(np.sum((observed - expected) ** 2) / expected)
    limit = float(chdtri(classes - 3, significance))
    return Normality(chi_square, classes, classes - 3, limit, chi_square <= limit)
