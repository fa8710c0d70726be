"""The first four moments, and Pearson's criteria that follow from them (Mathewson, appendix 1)."""

import math
from dataclasses import dataclass
from typing import Literal, Self

from tankstats.distributions.observations import Observations
from tankstats.errors import MethodError

PearsonType = Literal["normal", "I", "II", "III", "IV", "V", "VI", "VII"]

_SYMMETRIC = 1e-5
"""A smaller skewness counts as none."""
_ON_THE_LINE = 1e-7
"""How near a transition type counts as on it. Nearer still, the main types lose digits."""


@dataclass(frozen=True)
class Moments:
    mean: float
    deviation: float
    """√μ₂, with divisor N."""
    skewness: float
    """μ₃ / μ₂^1.5: the root of β₁, with its sign."""
    beta2: float
    """μ₄ / μ₂²."""

    def __post_init__(self) -> None:
        if not self.beta2 > self.beta1 + 1 + _ON_THE_LINE:
            raise MethodError(
                f"No curve has β₁ = {self.beta1:.4g} and β₂ = {self.beta2:.4g}: "
                "β₂ must exceed β₁ + 1."
            )

    @classmethod
    def central(cls, mean: float, mu2: float, mu3: float, mu4: float) -> Self:
        if not mu2 > 0:
            raise MethodError("The variance is not above zero, so there is no curve to fit.")
        return cls(mean, math.sqrt(mu2), mu3 / mu2**1.5, mu4 / mu2**2)

    @classmethod
    def of(cls, observations: Observations) -> Self:
        """μₖ = Σ f (x − mean)ᵏ / N. A histogram counts each class at its middle."""
        z = observations.values - observations.mean
        square = z * z
        powers = square, square * z, square * square
        return cls.central(observations.mean, *map(observations.average, powers))

    @property
    def beta1(self) -> float:
        return self.skewness**2

    @property
    def kappa(self) -> float:
        """κ = β₁ (β₂ + 3)² / (4 (4β₂ − 3β₁)(2β₂ − 3β₁ − 6)); infinite for type III."""
        if abs(self.skewness) < _SYMMETRIC:
            return 0.0
        if abs(self._above_type_three) < _ON_THE_LINE:
            return math.inf
        spread = 4 * self.beta2 - 3 * self.beta1
        return self.beta1 * (self.beta2 + 3) ** 2 / (4 * spread * self._above_type_three)

    @property
    def r(self) -> float:
        """r = 6 (β₂ − β₁ − 1) / (6 + 3β₁ − 2β₂); type III and the normal have none."""
        return -6 * (self.beta2 - self.beta1 - 1) / self._above_type_three

    @property
    def pearson_type(self) -> PearsonType:
        kappa = self.kappa
        if kappa == 0:
            if abs(self.beta2 - 3) < _ON_THE_LINE:
                return "normal"
            return "II" if self.beta2 < 3 else "VII"
        if kappa == math.inf:
            return "III"
        if abs(kappa - 1) < _ON_THE_LINE:
            return "V"
        return "I" if kappa < 0 else "IV" if kappa < 1 else "VI"

    @property
    def _above_type_three(self) -> float:
        return 2 * self.beta2 - 3 * self.beta1 - 6
