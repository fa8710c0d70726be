"""Bias and precision limits of a Fourier series, and of the history it rebuilds (Longo §2.7.3).

The series is x = X₀/2 + Σ Xₙ cos(nωt + γₙ). A limit that goes in at 95 % comes out at 95 %.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tankstats.cycles import circular_spread
from tankstats.errors import MethodError
from tankstats.fourier import FourierSeries
from tankstats.uncertainty.budget import CLASSICAL_COVERAGE
from tankstats.uncertainty.estimate import Array


@dataclass(frozen=True)
class HarmonicLimits:
    """Bias limits or precision limits."""

    zeroth: float
    """Of X₀, which is twice the mean."""
    amplitudes: Array
    phases: Array
    """In radians."""

    def combined_with(self, other: "HarmonicLimits") -> "HarmonicLimits":
        """U = √(B² + P²) (eq. 28)."""
        return HarmonicLimits(
            math.hypot(self.zeroth, other.zeroth),
            np.hypot(self.amplitudes, other.amplitudes),
            np.hypot(self.phases, other.phases),
        )


def bias_limits(
    series: FourierSeries, gradient: float, mean_bias: float, phase_bias: float = 0.0
) -> HarmonicLimits:
    """B(Xₙ) = κ/(1 + κ) Xₙ and B(X₀) = 2 B̄ (eq. 24, 25), for a sensor that errs by β₀ + κx.

    The offset β₀ touches no amplitude, and neither part a phase. `phase_bias` is that of the
    reference phase, which harmonic n takes n times.
    """
    orders = np.arange(1, series.order + 1)
    amplitudes = gradient / (1 + gradient) * series.amplitudes
    return HarmonicLimits(2 * mean_bias, amplitudes, orders * phase_bias)


def phase_bias(
    *,
    distance: tuple[float, float],
    wavelength: tuple[float, float],
    time: tuple[float, float],
    period: tuple[float, float],
) -> float:
    """The bias limit of 2π (D/λ − t/T) (eq. 3, 26). Each argument is a value and its limit."""
    (d, b_d), (length, b_length), (t, b_t), (cycle, b_cycle) = distance, wavelength, time, period
    parts = (b_d / length, d * b_length / length**2, b_t / cycle, t * b_cycle / cycle**2)
    return math.tau * math.hypot(*parts)


def mean_of_repeats(repeats: Sequence[FourierSeries]) -> FourierSeries:
    """Their phases, which must be against one reference, are averaged on the circle."""
    phasors = np.exp(1j * np.array([repeat.phases for repeat in repeats]))
    return replace(
        repeats[0],
        mean=float(np.mean([repeat.mean for repeat in repeats])),
        amplitudes=np.mean([repeat.amplitudes for repeat in repeats], axis=0),
        phases=np.angle(phasors.sum(axis=0)),
    )


def precision_limits(repeats: Sequence[FourierSeries]) -> HarmonicLimits:
    """P = 2s/√M over M repeats (eq. 27); of phases, about their circular mean."""
    if len(repeats) < 2:
        raise MethodError("Precision limits take at least two repeats. Name more runs.")
    factor = CLASSICAL_COVERAGE / math.sqrt(len(repeats))
    phases = np.array([repeat.phases for repeat in repeats])
    return HarmonicLimits(
        factor * float(np.std([2 * repeat.mean for repeat in repeats], ddof=1)),
        factor * np.std([repeat.amplitudes for repeat in repeats], axis=0, ddof=1),
        factor * np.array([circular_spread(harmonic)[1] for harmonic in phases.T]),
    )


def history_limit(series: FourierSeries, limits: HarmonicLimits, seconds: ArrayLike) -> Array:
    """The limit of x(t) (eq. 30 to 32), whose sensitivities are ½, cos θₙ and −Xₙ sin θₙ."""
    orders = np.arange(1, series.order + 1)
    angles = math.tau * series.frequency * np.multiply.outer(seconds, orders) + series.phases
    of_amplitudes = np.cos(angles) * limits.amplitudes
    of_phases = series.amplitudes * np.sin(angles) * limits.phases
    return np.sqrt((limits.zeroth / 2) ** 2 + np.sum(of_amplitudes**2 + of_phases**2, axis=-1))
