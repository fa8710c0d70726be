"""The plain statistics of a record."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tankstats.series import present


@dataclass(frozen=True)
class Description:
    """What one sample or a constant record does not define is None."""

    n: int
    missing: int
    mean: float
    median: float
    min: float
    max: float
    rms: float
    """About zero, so it includes the mean."""
    std: float | None = None
    """With divisor N − 1."""
    skewness: float | None = None
    kurtosis: float | None = None
    """μ₄/μ₂², which is 3 for a normal distribution."""
    autocorrelation: float | None = None
    """r₁ = Σ dᵢdᵢ₊₁ / Σ dᵢ², over the neighbours that are both present."""


def describe(values: ArrayLike) -> Description:
    """In two passes, so that a large offset costs no digits."""
    record = np.asarray(values, dtype=np.float64)
    samples = present(record, 1, "a summary")
    count, lowest, highest = samples.size, float(samples.min()), float(samples.max())
    missing = record.size - count
    if lowest == highest:
        std = 0.0 if count > 1 else None
        return Description(count, missing, lowest, lowest, lowest, lowest, abs(lowest), std)
    mean, median, scale = float(samples.mean()), float(np.median(samples)), highest - lowest
    deviations = np.where(np.isfinite(record), (record - mean) / scale, 0)
    squares = deviations**2
    variance = float(squares.sum()) / count
    return Description(
        n=count,
        missing=missing,
        mean=mean,
        median=median,
        min=lowest,
        max=highest,
        rms=math.hypot(mean, scale * math.sqrt(variance)),
        std=scale * math.sqrt(variance * count / (count - 1)),
        skewness=float(squares @ deviations) / count / variance**1.5,
        kurtosis=float(squares @ squares) / count / variance**2,
        autocorrelation=float(deviations[:-1] @ deviations[1:]) / count / variance,
    )
