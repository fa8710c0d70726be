"""Type A uncertainty from repeats (EquiMar §4.4), and how many repeats a target takes."""

import bisect
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from tankstats.errors import MethodError
from tankstats.uncertainty.budget import Budget, coverage_factor, effective_dof
from tankstats.uncertainty.estimate import Array, Estimate, linear_combination

MOST_REPEATS = 10**9


def errors_of_mean(readings: ArrayLike) -> Array:
    """One part for each reading, whose squares sum to s²/M.

    Readings that were taken together share these parts, which carries their covariance.
    """
    values = np.asarray(readings, dtype=float)
    if values.size < 2:
        raise MethodError("The scatter of fewer than two readings is not known.")
    shifted = values - values[0]
    return (shifted - shifted.mean()) / math.sqrt(values.size * (values.size - 1))


def mean_of(repeats: Sequence[Estimate]) -> Estimate:
    """The mean of several runs, with the errors that they carry and without their scatter."""
    value = np.mean([repeat.value for repeat in repeats], axis=0)
    return linear_combination(value, [(1 / len(repeats), repeat) for repeat in repeats])


def pooled_deviation(groups: Iterable[Sequence[float]]) -> tuple[float, int] | None:
    """s_p² = Σ (Mᵢ − 1) sᵢ² / Σ (Mᵢ − 1), and that sum. None where no group has a repeat."""
    repeated = [group for group in groups if len(group) > 1]
    if not repeated:
        return None
    dof = sum(len(group) - 1 for group in repeated)
    return math.sqrt(sum(np.var(group) * len(group) for group in repeated) / dof), dof


def repeats_needed(
    budget: Budget, repeats: int, target: float, *, confidence: float, coverage: float | None = None
) -> int | None:
    """The fewest runs whose mean has U ≤ `target`; None where the bias alone is too large.

    `budget` is that of the mean of `repeats` runs. Its precision part is taken to fall as 1/√M,
    on M − 1 degrees of freedom.
    """
    bias, of_one_run = budget.bias, repeats * budget.precision.u**2
    fixed = bias.u**2, bias.dof

    def is_enough(count: int) -> bool:
        variance = fixed[0] + of_one_run / count
        dof = effective_dof(variance, [fixed, (of_one_run / count, count - 1)])
        return bool((coverage or coverage_factor(dof, confidence)) * np.sqrt(variance) <= target)

    is_met = (coverage or coverage_factor(budget.dof, confidence)) * budget.u <= target
    counts = range(2, repeats) if is_met else range(repeats + 1, MOST_REPEATS)
    first = bisect.bisect_left(counts, True, key=is_enough)
    if first < len(counts):
        return counts[first]
    return repeats if is_met else None
