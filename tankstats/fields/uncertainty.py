"""The uncertainty of a measured plane (Han §2, §5, §6), and of its harmonics (Longo §2.7.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tankstats.fields.frames import ratio
from tankstats.fields.phase import Harmonics, PhaseAverage
from tankstats.fourier import wrapped
from tankstats.series import Floats
from tankstats.uncertainty.budget import CLASSICAL_COVERAGE


@dataclass(frozen=True)
class Representative:
    """One value for a map of standard uncertainties."""

    mean: float
    deviation: float
    """The spatial standard deviation, which Han calls RMS."""

    @classmethod
    def of(cls, values: Floats) -> "Representative":
        present = values[np.isfinite(values)]
        if not present.size:
            return cls(math.nan, math.nan)
        return cls(float(present.mean()), float(present.std()))

    @property
    def value(self) -> float:
        """√(mean² + (2 sd)²). Han prints mean² + 2 sd², which does not give his Table 5."""
        return math.hypot(self.mean, 2 * self.deviation)


@dataclass(frozen=True)
class OverRuns:
    """At each node, of the runs that have a value there."""

    count: Floats
    mean: Floats
    deviation: Floats
    """The random standard uncertainty of a single run."""

    @classmethod
    def of(cls, runs: Sequence[Floats] | Floats) -> "OverRuns":
        count = np.isfinite(runs).sum(axis=0).astype(np.float64)
        mean = ratio(np.nansum(runs, axis=0), count)
        squares = np.nansum(np.square(runs - mean), axis=0)
        return cls(count, mean, np.sqrt(ratio(squares, count - 1)))

    @property
    def of_mean(self) -> Floats:
        """s/√M."""
        return ratio(self.deviation, np.sqrt(self.count))


def expanded(systematic: ArrayLike, random: ArrayLike) -> Floats:
    """U₉₅ = 2 √(b² + s²)."""
    return CLASSICAL_COVERAGE * np.hypot(systematic, random)


def uniform_flow_errors(measured: Floats, components: int) -> tuple[Floats, float]:
    """b = |measured − true| of each quantity over the carriage speed, and the scale factor.

    The true flow is 1 along the axis on which the measured one mostly lies, with no turbulence.
    """
    plane_means = np.array([Representative.of(each).mean for each in measured[:components]])
    along = int(np.argmax(np.abs(plane_means)))
    true = np.zeros((len(measured), 1, 1))
    true[along] = np.sign(plane_means[along])
    return np.abs(measured - true), float(ratio(1, abs(plane_means[along])))


@dataclass(frozen=True)
class Limits:
    """At 95 %, shaped as the means, amplitudes and phases of `Harmonics` are."""

    means: Floats
    amplitudes: Floats
    phases: Floats

    def combined_with(self, other: "Limits") -> "Limits":
        """U = √(B² + P²)."""
        return Limits(
            np.hypot(self.means, other.means),
            np.hypot(self.amplitudes, other.amplitudes),
            np.hypot(self.phases, other.phases),
        )

    def at(self, series: Harmonics, phases: Floats) -> Floats:
        """Of the rebuilt field (eq. 30 to 32), over (quantity, phase, row, column)."""
        squares = np.repeat(self.means[:, None] ** 2, len(phases), axis=1)
        for n in range(series.order):
            angles = (n + 1) * phases[:, None, None] + series.phases[:, n, None]
            squares += (np.cos(angles) * self.amplitudes[:, n, None]) ** 2
            squares += (np.sin(angles) * (series.amplitudes * self.phases)[:, n, None]) ** 2
        return np.sqrt(squares)


def precision_limits(average: PhaseAverage) -> Limits:
    """P = 2s/√M over the M runs (eq. 27); NaN for a single run."""
    runs, phases = average.runs, average.pooled.phases
    parts = (
        [run.means for run in runs],
        [run.amplitudes for run in runs],
        [wrapped(run.phases - phases) for run in runs],
    )
    return Limits(*(CLASSICAL_COVERAGE * OverRuns.of(part).of_mean for part in parts))


def bias_limits(
    series: Harmonics, components: int, scale: float, offset: float, phase: float
) -> Limits:
    """For velocities that err by `offset` + κC, with κ the `scale`, against an uncertain `phase`.

    An amplitude errs by κ/(1 + κ) of itself (eq. 24), and a stress by twice that share. The offset
    touches only the mean velocities, and harmonic n takes the phase's limit n times.
    """
    is_velocity = (np.arange(len(series.weights)) < components)[:, None, None]
    share = np.where(is_velocity, 1, 2) * scale / (1 + scale)
    orders = np.arange(1, series.order + 1)[:, None, None]
    return Limits(
        np.hypot(share * series.means, is_velocity * offset),
        share[:, None] * series.amplitudes,
        np.where(np.isfinite(series.phases), orders * phase, np.nan),
    )
