"""A simulation against an experiment, and its numerical uncertainty from three grids."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from scipy.optimize import brentq

from tankstats.errors import MethodError

SAFETY_FACTOR = 1.25

_LOWEST_ORDER, _HIGHEST_ORDER = 1e-6, 30.0


@dataclass(frozen=True)
class Verdict:
    error: float
    """E = D − S."""
    uncertainty: float
    """U_V."""
    validated: bool


def judge(measured: float, simulated: float, of_data: float, numerical: float) -> Verdict:
    """E = D − S and U_V² = U_D² + U_SN²; validated where |E| < U_V (ITTC 7.5-03-01-01)."""
    if not all(map(math.isfinite, (measured, simulated, of_data, numerical))):
        raise MethodError("A value or an uncertainty is not a finite number.")
    if min(of_data, numerical) < 0:
        raise MethodError("An uncertainty cannot be negative.")
    error, uncertainty = measured - simulated, math.hypot(of_data, numerical)
    return Verdict(error, uncertainty, abs(error) < uncertainty)


@dataclass(frozen=True)
class GridConvergence:
    behaviour: Literal["monotonic", "oscillatory"]
    ratios: tuple[float, float]
    """Of refinement: r21 = h2/h1 and r32 = h3/h2."""
    order: float
    """The apparent order p."""
    extrapolated: float
    uncertainty: float
    """Of the finest solution, in its units: the grid convergence index times that solution."""


def spacing(cells: float, dimensions: int) -> float:
    """A grid's typical spacing, to within a factor that all grids of one domain share."""
    return float(cells ** (-1 / dimensions))


def grid_convergence(solutions: Sequence[float], spacings: Sequence[float]) -> GridConvergence:
    """The procedure of Celik et al. (2008), for three grids in any order.

    The order p solves ε32/ε21 = s r21^p (r32^p − s)/(r21^p − s), with s the sign of that ratio, and
    U = 1.25 |ε21|/(r21^p − 1). Where no p is positive the solutions diverge, and are refused.
    """
    if len(solutions) != 3 or len(set(spacings)) != 3 or min(spacings) <= 0:
        raise MethodError("It takes three grids of different, positive sizes.")
    (h1, fine), (h2, medium), (h3, coarse) = sorted(zip(spacings, solutions, strict=True))
    r21, r32, e21, e32 = h2 / h1, h3 / h2, medium - fine, coarse - medium
    if not (e21 and e32 and math.isfinite(e21) and math.isfinite(e32)):
        raise MethodError("Two grids give the same value, which shows no order. Give more digits.")
    sign = math.copysign(1, e21) * math.copysign(1, e32)
    order = _apparent_order(math.log(abs(e32)) - math.log(abs(e21)), sign, r21, r32)
    correction = -e21 * math.exp(-_log_power_less(r21, order, 1))
    return GridConvergence(
        behaviour="monotonic" if sign > 0 else "oscillatory",
        ratios=(r21, r32),
        order=order,
        extrapolated=fine + correction,
        uncertainty=SAFETY_FACTOR * abs(correction),
    )


def _apparent_order(log_ratio: float, sign: float, r21: float, r32: float) -> float:
    def excess(order: float) -> float:
        bend = _log_power_less(r32, order, sign) - _log_power_less(r21, order, sign)
        return order * math.log(r21) + bend - log_ratio

    if excess(_LOWEST_ORDER) >= 0:
        raise MethodError("The solutions diverge as the grid is refined. Use finer grids.")
    if excess(_HIGHEST_ORDER) <= 0:
        raise MethodError("The solutions settle faster than any scheme converges. Use other grids.")
    return float(brentq(excess, _LOWEST_ORDER, _HIGHEST_ORDER, xtol=1e-13))


def _log_power_less(ratio: float, order: float, sign: float) -> float:
    """ln(r^p − s), which neither overflows nor cancels."""
    power = order * math.log(ratio)
    return power + math.log(-math.expm1(-power) if sign > 0 else 1 + math.exp(-power))
