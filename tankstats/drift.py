"""Drift: a trend in the order of the runs that their conditions do not explain (EquiMar §3.2.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

SIGNIFICANCE = 0.01

_ROUNDING = 1e-10
_LEAST_FREE_SHARE = 1e-3


@dataclass(frozen=True)
class Drift:
    slope: float
    """The change from one run to the next."""
    u_slope: float
    p_value: float
    is_significant: bool


def find_drift(values: ArrayLike, design: ArrayLike, order: ArrayLike) -> Drift | None:
    """Student's test of b in values = design · a + b · order, by least squares.

    None where it cannot be told: with no scatter or no spare point, or where the order follows the
    design, as in a test that was not randomised.
    """
    columns, observed = np.asarray(design, dtype=float), np.asarray(values, dtype=float)
    both = np.column_stack([observed, np.asarray(order, dtype=float)])
    weights, _, rank, _ = np.linalg.lstsq(columns, both)
    residuals, free = (both - columns @ weights).T
    dof = len(both) - rank - 1
    if dof < 1 or free.var() <= _LEAST_FREE_SHARE * both[:, 1].var():
        return None
    if np.abs(residuals).max() <= _ROUNDING * np.abs(observed).max():
        return None
    slope = float(free @ residuals / (free @ free))
    u_slope = float(np.sqrt(np.sum((residuals - slope * free) ** 2) / dof / (free @ free)))
    p_value = float(2 * special.stdtr(dof, -abs(slope) / u_slope)) if u_slope else 0.0
    return Drift(slope, u_slope, p_value, p_value < SIGNIFICANCE)
