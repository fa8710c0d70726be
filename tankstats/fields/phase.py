"""Phase averages: Fourier series of the mean flow, and of the stresses about it (Longo §2.6).

X(θ) = X₀/2 + Σ Xₙ cos(nθ + γₙ), where the incident wave at the plane is ζ = A cos θ.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.polynomial import legendre

from tankstats.fields.ensemble import pairs
from tankstats.fields.fitting import NormalEquations, fitted
from tankstats.fields.frames import Frames, ratio
from tankstats.fourier import harmonic_rows
from tankstats.series import Floats

POLYNOMIAL_DEGREE = 5


def frame_phases(
    seconds: Floats, frequency: float, probe_phase: float = 0.0, lag: float = 0.0
) -> Floats:
    """θ = ωt + γ − kD, for a probe that reads A cos(ωt + γ) a distance D upstream; `lag` is kD.

    Longo's eq. 3 is −θ, with which every phase would change its sign.
    """
    return (math.tau * frequency * seconds + probe_phase - lag) % math.tau


def fourier_basis(phases: Floats, order: int) -> Floats:
    return harmonic_rows(phases / math.tau, 1.0, order)


@dataclass(frozen=True)
class Harmonics:
    weights: Floats
    """Of 1, cos θ, sin θ, cos 2θ, …, over (quantity, term, row, column)."""

    @property
    def order(self) -> int:
        return self.weights.shape[1] // 2

    @property
    def means(self) -> Floats:
        """X₀/2."""
        return self.weights[:, 0]

    @property
    def amplitudes(self) -> Floats:
        """Over (quantity, harmonic, row, column), as are the phases."""
        return np.hypot(self.weights[:, 1::2], self.weights[:, 2::2])

    @property
    def phases(self) -> Floats:
        return np.arctan2(-self.weights[:, 2::2], self.weights[:, 1::2])

    def at(self, phases: Floats) -> Floats:
        """The field rebuilt, over (quantity, phase, row, column)."""
        return fitted(self.weights, fourier_basis(phases, self.order))


@dataclass(frozen=True)
class PhaseAverage:
    """The quantities are the velocities, the stresses in the order of `pairs`, and k."""

    count: Floats
    pooled: Harmonics
    runs: tuple[Harmonics, ...]
    """Each run on its own. Its stresses are about the pooled mean flow."""


def phase_average(
    runs: Sequence[Frames], order: int = 2, least: int = 0, *, polynomial: bool = False
) -> PhaseAverage:
    """With `polynomial`, the series is that of a fifth-order polynomial in θ, as Longo takes it."""
    fit = _Fit(runs, order, least, polynomial)
    count, flow, flow_by_run = fit.of(lambda _, vectors: vectors)
    components = runs[0].shape[0]
    freedom = ratio(count, count - (2 * order + 1))

    def products(phases: Floats, vectors: Floats) -> Floats:
        swings = vectors - fitted(flow, fourier_basis(phases, order))
        return np.array([swings[m] * swings[n] for m, n in pairs(components)])

    def joined(velocities: Floats, squares: Floats) -> Harmonics:
        stresses = squares * freedom
        energy = stresses[:components].sum(axis=0) / 2
        return Harmonics(np.concatenate([velocities, stresses, [energy]]))

    _, stresses, stresses_by_run = fit.of(products)
    return PhaseAverage(
        count, joined(flow, stresses), tuple(map(joined, flow_by_run, stresses_by_run))
    )


@dataclass(frozen=True)
class _Fit:
    runs: Sequence[Frames]
    order: int
    least: int
    polynomial: bool

    def of(
        self, quantities: Callable[[Floats, Floats], Floats]
    ) -> tuple[Floats, Floats, list[Floats]]:
        """The count, and the Fourier weights of all runs together and of each."""
        total, by_run = None, []
        for run in self.runs:
            parts = (NormalEquations.of(self._basis(p), quantities(p, v)) for p, v in run.pieces())
            equations = reduce(NormalEquations.__add__, parts)
            by_run.append(self._series(equations.weights()))
            total = equations if total is None else total + equations
        assert total is not None
        return total.count, self._series(total.weights(self.least)), by_run

    def _basis(self, phases: Floats) -> Floats:
        if self.polynomial:
            terms = legendre.legvander(phases % math.tau / math.pi - 1, POLYNOMIAL_DEGREE)
            return np.asarray(terms.T, dtype=np.float64)
        return fourier_basis(phases, self.order)

    def _series(self, weights: Floats) -> Floats:
        if not self.polynomial:
            return weights
        points, shares = legendre.leggauss(32)
        phases = math.pi * (points + 1)
        projection = (fourier_basis(phases, self.order) * shares) @ self._basis(phases).T
        projection[0] /= 2
        return fitted(weights, projection.T)
