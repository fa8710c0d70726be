"""A periodic run cycle by cycle, whose scatter is the precision of one run's harmonics."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tankstats.fourier import fit_series, harmonic_rows, wrapped
from tankstats.series import Floats, Indices, present_in_time, require_rising

_WHOLE = 0.9
_WORST_CONDITION = 100


@dataclass(frozen=True)
class Cycles:
    starts: Floats
    amplitudes: Floats
    phases: Floats
    """At t = 0, as those of the series are."""


def fit_cycles(
    seconds: ArrayLike, values: ArrayLike, frequency: float, harmonic: int = 1
) -> Cycles:
    """One harmonic, fitted to each whole cycle. There may be none.

    The run's other harmonics are taken out first. A cycle that lacks more than a tenth of its
    samples is left out.
    """
    times, samples = present_in_time(seconds, values, 4, "a Fourier series")
    require_rising(times)
    series = fit_series(times, samples, frequency)
    rest = samples - series(times)
    whole_run = 0j
    if harmonic <= series.order:
        whole_run = series.amplitudes[harmonic - 1] * np.exp(1j * series.phases[harmonic - 1])
    number = np.floor((times - times[0]) * frequency + 1e-6)
    firsts = np.flatnonzero(np.diff(number, prepend=-1))
    whole, departures = _fit_each(harmonic_rows(times, harmonic * frequency, 1), rest, firsts)
    phasors = whole_run + departures
    return Cycles(times[firsts[whole]], np.abs(phasors), np.angle(phasors))


def circular_spread(angles: Floats) -> tuple[float, float]:
    """The mean direction of two or more angles, and their standard deviation about it."""
    centre = float(np.angle(np.exp(1j * angles).sum()))
    return centre, float(np.std(wrapped(angles - centre), ddof=1))


def _fit_each(
    rows: Floats, samples: Floats, firsts: Indices
) -> tuple[NDArray[np.bool_], NDArray[np.complex128]]:
    """Which cycles are whole, and a − ib in each of those."""
    normal = np.array([[np.add.reduceat(a * b, firsts) for a in rows] for b in rows]).T
    projection = np.array([np.add.reduceat(row * samples, firsts) for row in rows]).T
    counts = normal[:, 0, 0]
    whole = counts >= np.floor(_WHOLE * counts.max().clip(max=np.quantile(counts, 0.9) + 1))
    eigenvalues = np.linalg.eigvalsh(normal)
    whole &= eigenvalues[:, 0] * _WORST_CONDITION > eigenvalues[:, -1]
    weights = np.linalg.solve(normal[whole], projection[whole, :, None])[..., 0]
    return whole, weights[:, 1] - 1j * weights[:, 2]
