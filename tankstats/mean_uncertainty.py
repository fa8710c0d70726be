"""The uncertainty of the mean of a record whose samples are correlated, as a tank's always are."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from tankstats.series import Floats, present, require_share, require_variation, spans

TERMS = 8


@dataclass(frozen=True)
class MeanEstimate:
    mean: float
    standard_uncertainty: float
    std: float
    """Of the samples, with divisor N − 1."""
    count: int
    missing: int
    """Samples left out. The rest keep their order, which is all that the method asks."""
    dof: int = TERMS

    @property
    def effective_samples(self) -> float:
        """How many independent samples would fix the mean as well: s²/u²."""
        if not self.standard_uncertainty:
            return math.inf
        return (self.std / self.standard_uncertainty) ** 2

    def half_width(self, confidence: float = 0.95) -> float:
        """U = t(ν) u."""
        return student_factor(self.dof, confidence) * self.standard_uncertainty


def student_factor(dof: float, confidence: float) -> float:
    """The two-sided point of Student's t."""
    require_share(confidence, "confidence")
    return float(stdtrit(dof, (1 + confidence) / 2))


def estimate_mean(values: ArrayLike) -> MeanEstimate:
    """u² = mean(c₁² … c₈²)/N, on 8 degrees of freedom, with cₖ the orthonormal DCT-II coefficients.

    The slowest cosines scatter as the mean does, if the record is steady and much longer than its
    memory. Of a periodic run, pass the record less the harmonics of its Fourier series.
    """
    samples = present(values, TERMS + 1, "the uncertainty of a mean")
    require_variation(samples, "scatter to take an uncertainty from")
    mean = float(samples.mean())
    coefficients = sum(
        (samples[span] - mean) @ slow_cosines(samples.size, span) for span in spans(samples.size)
    )
    return MeanEstimate(
        mean=mean,
        standard_uncertainty=math.sqrt(np.mean(np.square(coefficients)) / samples.size),
        std=float(samples.std(ddof=1)),
        count=samples.size,
        missing=np.size(values) - samples.size,
    )


def slow_cosines(count: int, span: slice = slice(None)) -> Floats:
    """Rows `span` of √(2/N) cos(πk(i + ½)/N), a column for each k from 1 to 8."""
    slowest = np.cos(np.pi * (np.arange(*span.indices(count)) + 0.5) / count)
    return np.asarray(chebvander(slowest, TERMS)[:, 1:] * math.sqrt(2 / count), dtype=np.float64)
