"""What Kolmogorov's band assumes: independent values, from a continuous distribution."""

import math
from collections.abc import Sequence

import numpy as np

from tankstats.distributions.observations import Observations
from tankstats.series import Floats


def serial_correlation(records: Sequence[Floats]) -> float:
    """r₁ = Σ dᵢ dᵢ₊₁ / Σ dᵢ², d about the mean of all. No pair spans a gap or two records."""
    present = [np.isfinite(record) for record in records]
    pairs = list(zip(records, present, strict=True))
    count = sum(np.count_nonzero(mask) for mask in present)
    mean = sum(np.sum(record, where=mask) for record, mask in pairs) / max(count, 1)
    deviations = [np.where(mask, record - mean, 0) for record, mask in pairs]
    squares = sum(np.sum(each**2) for each in deviations)
    products = sum(np.sum(each[:-1] * each[1:]) for each in deviations)
    return float(products / squares) if squares else 0.0


def is_correlated(serial: float, n: int) -> bool:
    """Beyond chance at the 1 % level, and large enough to matter."""
    return abs(serial) > max(2.576 / math.sqrt(n), 0.1)


def tied_share(sample: Observations) -> float:
    """The share of the values that repeat an earlier one."""
    return 1 - len(sample.values) / sample.n


def ties_matter(sample: Observations, half_width: float) -> bool:
    """Whether one repeated value makes a step of more than a tenth of the band's half-width."""
    most = float(sample.counts.max())
    return most > 2 and most / sample.n > half_width / 10
