"""Fourier series by least squares, so that uneven times and missing samples do no harm.

x = X₀/2 + Σ Xₙ cos(nωt + γₙ), with Xₙ = √(aₙ² + bₙ²) and γₙ = atan2(−bₙ, aₙ) (Longo eq. 7 to 12).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tankstats.errors import MethodError
from tankstats.series import Floats, present_in_time, require_variation, spans, usual_step

DEFAULT_ORDER = 5
_WORST_CONDITION = 1e6
_LEAST_CYCLES = 0.9


@dataclass(frozen=True)
class FourierSeries:
    frequency: float
    """Of the first harmonic, in Hz."""
    mean: float
    """X₀/2."""
    amplitudes: Floats
    """X₁, X₂, …"""
    phases: Floats
    """γ₁, γ₂, … at t = 0, in radians from −π to π."""
    explained: float
    """The share of the record's variance that the series accounts for."""

    @property
    def order(self) -> int:
        return len(self.amplitudes)

    def __call__(self, seconds: ArrayLike) -> Floats:
        times = np.asarray(seconds, dtype=np.float64)
        weights = np.concatenate([[self.mean], _weights(self.amplitudes, self.phases)])
        history = np.empty(times.size)
        for span in spans(times.size):
            history[span] = weights @ harmonic_rows(times.flat[span], self.frequency, self.order)
        return history.reshape(times.shape)

    def phases_against(self, reference: "FourierSeries") -> Floats:
        """γₙ − nγ_ref, which does not depend on the origin of time. Positive leads."""
        return wrapped(self.phases - np.arange(1, self.order + 1) * reference.phases[0])


def wrapped(angles: ArrayLike) -> Floats:
    """The same angles, from −π to π."""
    return np.angle(np.exp(1j * np.asarray(angles)))


def fit_series(
    seconds: ArrayLike, values: ArrayLike, frequency: float, order: int | None = None
) -> FourierSeries:
    """The series at `frequency`: by default five harmonics, or as many as the sampling resolves."""
    times, samples = present_in_time(seconds, values, 2 * (order or 1) + 2, "a Fourier series")
    require_variation(samples, "oscillation to fit")
    _require_a_cycle(times, frequency)
    terms = resolved_order(times, frequency) if order is None else order
    if terms < 1:
        raise MethodError(f"The order is {terms}. A Fourier series needs at least one harmonic.")
    weights, explained = least_squares(
        lambda span: harmonic_rows(times[span], frequency, terms), samples
    )
    cosines, sines = weights[1::2], weights[2::2]
    return FourierSeries(
        frequency=frequency,
        mean=float(weights[0]),
        amplitudes=np.hypot(cosines, sines),
        phases=np.arctan2(-sines, cosines),
        explained=explained,
    )


def resolved_order(seconds: Floats, frequency: float) -> int:
    """The default order, less the harmonics too near the Nyquist frequency, and at least 1."""
    samples_a_cycle = 1 / (frequency * usual_step(seconds))
    return max(1, min(DEFAULT_ORDER, int((min(samples_a_cycle, seconds.size - 1) - 1) / 2)))


def harmonic_rows(seconds: Floats, frequency: float, order: int) -> Floats:
    """The rows 1, cos ωt, sin ωt, cos 2ωt, sin 2ωt, …"""
    turn = np.exp(2j * np.pi * (frequency * seconds % 1))
    rows = np.ones((2 * order + 1, seconds.size))
    power: NDArray[np.complex128] = turn
    for harmonic in range(1, order + 1):
        rows[2 * harmonic - 1], rows[2 * harmonic] = power.real, power.imag
        power = power * turn
    return rows


def least_squares(rows_of: Callable[[slice], Floats], samples: Floats) -> tuple[Floats, float]:
    """The weights of rows, the first of them constant, and the share of variance they explain."""
    mean = samples.mean()
    products = [
        (rows @ rows.T, rows @ (samples[span] - mean))
        for span in spans(samples.size)
        for rows in [rows_of(span)]
    ]
    normal, projection = (np.sum(parts, axis=0) for parts in zip(*products, strict=True))
    if np.linalg.cond(normal) > _WORST_CONDITION:
        raise MethodError(
            "The samples fall on too few phases of the cycle to tell its harmonics apart. "
            "Check the period, or lower the order."
        )
    weights = np.linalg.solve(normal, projection)
    explained = min(1.0, float(weights @ projection / (samples.var() * samples.size)))
    weights[0] += mean
    return weights, explained


def _weights(amplitudes: Floats, phases: Floats) -> Floats:
    return np.column_stack([amplitudes * np.cos(phases), -amplitudes * np.sin(phases)]).ravel()


def _require_a_cycle(seconds: Floats, frequency: float) -> None:
    if not 0 < frequency < math.inf:
        raise MethodError(f"The frequency is {frequency:g} Hz. It must be above zero.")
    if (span := float(np.ptp(seconds))) * frequency < _LEAST_CYCLES:
        raise MethodError(
            f"The record lasts {span:.4g} s, less than one period of {1 / frequency:.4g} s. "
            "Check the period, or widen the window."
        )
