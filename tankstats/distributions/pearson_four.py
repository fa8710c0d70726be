"""Pearson's type IV, which scipy lacks: p(z) ∝ (1 + z²)^−m exp(−ν arctan z).

In the angle φ = arccot z its density is ∝ sin^(2m−2) φ · exp(νφ) on (0, π): smooth, bounded and
with one peak. That is integrated cell by cell, which needs no complex gamma function and holds
from the edge of the normal to the edge of type V.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root

from tankstats.series import Floats

_CELLS = 4096
_REACH = 50
"""How far the cells extend from the peak, in widths of the peak."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


class _Angle:
    """The distribution of φ. It falls as z rises."""

    def __init__(self, m: float, nu: float) -> None:
        self._power, self._nu = 2 * m - 2, nu
        self._peak = math.atan2(self._power, -nu)
        reach = _REACH * math.sin(self._peak) / math.sqrt(self._power)
        self.edges = np.linspace(
            max(self._peak - reach, 0), min(self._peak + reach, math.pi), _CELLS + 1
        )
        areas = self._area(self.edges[:-1], self.edges[1:])
        self.total = areas.sum()
        self.below = np.concatenate([[0], np.cumsum(areas)]) / self.total

    def log_height(self, angle: Floats, sine: Floats) -> Floats:
        """The sine is given apart, since near π the angle has lost its digits."""
        with np.errstate(divide="ignore"):
            log_sine = np.log(sine / math.sin(self._peak))
        return self._power * log_sine + self._nu * (angle - self._peak)

    def cdf(self, angle: Floats) -> Floats:
        angle = np.clip(angle, self.edges[0], self.edges[-1])
        cell = np.searchsorted(self.edges, angle, side="right") - 1
        return np.minimum(self.below[cell] + self._area(self.edges[cell], angle) / self.total, 1)

    def quantile(self, probability: Floats) -> Floats:
        probability = np.minimum(probability, self.below[-1])
        cell = np.clip(np.searchsorted(self.below, probability), 1, _CELLS)
        bracket = self.edges[cell - 1], self.edges[cell]
        return find_root(lambda angle, p: self.cdf(angle) - p, bracket, args=(probability,)).x

    def _area(self, start: Floats, end: Floats) -> Floats:
        half = np.asarray(end - start) / 2
        nodes = (start + half)[..., None] + half[..., None] * _NODES
        return half * np.sum(np.exp(self.log_height(nodes, np.sin(nodes))) * _WEIGHTS, axis=-1)


_angle = lru_cache(maxsize=8)(_Angle)


class TypeFour:
    """The standard curve, with the methods of a `scipy.stats` distribution.

    Each tail is integrated from its own end: −z has the same curve with −ν.
    """

    def logpdf(self, z: Floats, m: float, nu: float) -> Floats:
        angle, sine = _angle(m, nu), 1 / np.hypot(1, z)
        return angle.log_height(np.arctan2(1, z), sine) + 2 * np.log(sine) - math.log(angle.total)

    def sf(self, z: Floats, m: float, nu: float) -> Floats:
        return _angle(m, nu).cdf(np.arctan2(1, z))

    def cdf(self, z: Floats, m: float, nu: float) -> Floats:
        return self.sf(-z, m, -nu)

    def isf(self, probability: ArrayLike, m: float, nu: float) -> Floats:
        probability = np.asarray(probability, dtype=float)
        with np.errstate(divide="ignore"):
            z = 1 / np.tan(_angle(m, nu).quantile(probability))
        return np.select([probability == 0, probability == 1], [np.inf, -np.inf], z)

    def ppf(self, probability: ArrayLike, m: float, nu: float) -> Floats:
        return -self.isf(probability, m, -nu)

    def support(self, m: float, nu: float) -> tuple[float, float]:
        return -math.inf, math.inf

    def rvs(self, m: float, nu: float, *, size: int, random_state: np.random.Generator) -> Floats:
        angle = _angle(m, nu)
        return 1 / np.tan(np.interp(random_state.random(size), angle.below, angle.edges))
