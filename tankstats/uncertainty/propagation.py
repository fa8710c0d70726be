"""The law of propagation of uncertainty (GUM 5.1.2 and 5.2.2), at any number of points at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tankstats.equations.evaluation import differentiate
from tankstats.equations.tree import Equation, EquationError
from tankstats.uncertainty.estimate import Array, Estimate, Source, linear_combination


@dataclass(frozen=True)
class Correlation:
    first: Source
    second: Source
    coefficient: Array


def propagate(equation: Equation, inputs: Mapping[str, Estimate]) -> Estimate:
    """First order: δy = Σ (∂f/∂xᵢ) δxᵢ for each source, with exact derivatives. All is in SI."""
    names = equation.names
    value, derivatives = differentiate(equation, {name: inputs[name].value for name in names})
    for name, derivative in derivatives.items():
        if inputs[name].errors and not np.all(np.isfinite(derivative)):
            reason = (
                f"The result has no finite slope in {name} at these values, so no uncertainty "
                "can be propagated. Choose another operating point."
            )
            raise EquationError(reason, equation.text, names[name])
    return linear_combination(value, [(slope, inputs[name]) for name, slope in derivatives.items()])


def correlate(first: Estimate, second: Estimate, coefficient: float) -> list[Correlation]:
    """The correlations between their sources that give two inputs the covariance r u₁ u₂."""
    return [
        Correlation(one, other, coefficient * weight * other_weight)
        for one, weight in _weights(first).items()
        for other, other_weight in _weights(second).items()
    ]


def _weights(estimate: Estimate) -> dict[Source, Array]:
    total = np.sqrt(sum(estimate.variance(source) for source in estimate.errors))
    divisor = np.where(total > 0, total, 1.0)
    return {source: error[..., 0] / divisor for source, error in estimate.errors.items()}


def are_consistent(correlations: Sequence[tuple[str, str, float]]) -> bool:
    """Whether quantities can have these coefficients at once: no variance may be negative."""
    names = list(dict.fromkeys(name for pair in correlations for name in pair[:2]))
    matrix = np.eye(len(names))
    for first, second, coefficient in correlations:
        i, j = names.index(first), names.index(second)
        matrix[i, j] = matrix[j, i] = coefficient
    return bool(np.all(np.linalg.eigvalsh(matrix) > -1e-9))
