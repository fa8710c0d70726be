"""A fitted distribution: a standard shape that is moved, stretched and perhaps mirrored."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tankstats.series import Floats


@dataclass(frozen=True)
class Curve:
    """The distribution of location + scale · Z. A negative scale mirrors it."""

    standard: Any
    """The distribution of Z: one of `scipy.stats`, or an object with the same methods."""
    shapes: tuple[float, ...] = ()
    location: float = 0.0
    scale: float = 1.0

    def pdf(self, x: ArrayLike) -> Floats:
        return np.exp(self._at(self.standard.logpdf, x)) / abs(self.scale)

    def cdf(self, x: ArrayLike) -> Floats:
        return self._at(self.standard.cdf if self.scale > 0 else self.standard.sf, x)

    def exceedance(self, x: ArrayLike) -> Floats:
        """1 − cdf, exact far into the upper tail."""
        return self._at(self.standard.sf if self.scale > 0 else self.standard.cdf, x)

    def quantile(self, probability: ArrayLike) -> Floats:
        inverse = self.standard.ppf if self.scale > 0 else self.standard.isf
        return self.location + self.scale * inverse(probability, *self.shapes)

    def class_probabilities(self, limits: Floats) -> Floats:
        below, above = self.cdf(limits), self.exceedance(limits)
        return np.where(below[1:] < 0.5, np.diff(below), -np.diff(above))

    @property
    def support(self) -> tuple[float, float]:
        """The range outside which the density is zero."""
        ends = self.location + self.scale * np.array(self.standard.support(*self.shapes))
        return float(ends.min()), float(ends.max())

    def draw(self, size: int, generator: np.random.Generator) -> Floats:
        z = self.standard.rvs(*self.shapes, size=size, random_state=generator)
        return self.location + self.scale * z

    def _at(self, function: Any, x: ArrayLike) -> Floats:
        z = (np.asarray(x, dtype=float) - self.location) / self.scale
        with np.errstate(over="ignore", divide="ignore"):  # Far tails are rightly 0 or 1.
            return np.asarray(function(z, *self.shapes))


@dataclass(frozen=True)
class Fit:
    title: str
    """As it stands within a sentence, such as ``log-normal``."""
    curve: Curve
    parameters: Mapping[str, float | str]
    """By the names that the family's literature uses."""
    estimated: int
    """How many parameters were taken from the data."""
