"""The combined uncertainty, its degrees of freedom, and the factor that expands it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tankstats.errors import MethodError
from tankstats.uncertainty.estimate import Array, Estimate, Source
from tankstats.uncertainty.propagation import Correlation

CLASSICAL_COVERAGE = 2.0
"""The factor in the bias limit B and the precision limit P, and so in U = √(B² + P²)."""

_LARGEST_ERROR = 1e100


@dataclass(frozen=True)
class Term:
    """What one source, or the correlation of two, adds to the variance."""

    source: Source
    variance: Array
    correlated_with: Source | None = None


@dataclass(frozen=True)
class Budget:
    value: Array
    terms: tuple[Term, ...]

    def part(self, wanted: Callable[[Source], bool]) -> "Budget":
        return Budget(self.value, tuple(term for term in self.terms if wanted(term.source)))

    @property
    def bias(self) -> "Budget":
        return self.part(lambda source: source.kind == "bias")

    @property
    def precision(self) -> "Budget":
        return self.part(lambda source: source.kind == "precision")

    @property
    def u(self) -> Array:
        """The combined standard uncertainty."""
        total = sum((term.variance for term in self.terms), np.zeros(self.value.shape))
        return np.sqrt(np.maximum(total, 0))

    @property
    def dof(self) -> Array:
        return effective_dof(self.u**2, [(term.variance, term.source.dof) for term in self.terms])

    def expanded(self, confidence: float = 0.95) -> Array:
        """U = t(ν) u."""
        return coverage_factor(self.dof, confidence) * self.u


def budget_of(estimate: Estimate, correlations: Sequence[Correlation] = ()) -> Budget:
    """u² = Σ uᵢ² + 2 Σ rᵢⱼ uᵢ uⱼ, the second sum over each pair once."""
    errors = estimate.errors
    if not all(np.all(np.abs(error) < _LARGEST_ERROR) for error in errors.values()):
        raise MethodError("The uncertainty is too large to compute. Check the inputs' values.")
    terms = [Term(source, estimate.variance(source)) for source in errors]
    for pair in correlations:
        if pair.first in errors and pair.second in errors:
            product = errors[pair.first][..., 0] * errors[pair.second][..., 0]
            terms.append(Term(pair.first, 2 * pair.coefficient * product, pair.second))
    return Budget(estimate.value, tuple(terms))


def effective_dof(variance: Array, parts: Iterable[tuple[Array, Array | float]]) -> Array:
    """Welch–Satterthwaite (GUM G.4.1), not truncated: ν = u⁴ / Σ (uᵢ⁴/νᵢ) over (uᵢ², νᵢ)."""
    total = np.where(variance > 0, variance, np.inf)
    inverse = sum(((part / total) ** 2 / dof for part, dof in parts), np.zeros(total.shape))
    with np.errstate(divide="ignore", over="ignore"):
        return np.maximum(1 / inverse, 1.0)


def coverage_factor(dof: ArrayLike, confidence: float) -> Array:
    """The two-sided quantile of Student's t."""
    tail = (1 + confidence) / 2
    return np.where(np.isinf(dof), special.ndtri(tail), special.stdtrit(dof, tail))


def level_of_confidence(factor: float, dof: ArrayLike) -> Array:
    """The probability that ± `factor` u really covers: 82 % for 2 on two degrees of freedom."""
    return 2 * np.where(np.isinf(dof), special.ndtr(factor), special.stdtr(dof, factor)) - 1
