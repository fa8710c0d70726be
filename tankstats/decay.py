"""Natural period and damping from a free decay: x″ + b₁x′ + b₂|x′|x′ + ω₀²x = 0."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from tankstats.decay_peaks import free_peaks
from tankstats.errors import MethodError
from tankstats.series import Floats, present_in_time, require_rising, require_variation

_FEWEST_SAMPLES = 20
_FEWEST_RATES = 4
_LEAST_FALL = 0.1


@dataclass(frozen=True)
class Decay:
    times: Floats
    peaks: Floats
    """Crests and troughs in turn."""
    equilibrium: float
    damped_period: float
    amplitudes: Floats
    rates: Floats
    """ln(Aᵢ/Aᵢ₊₁) over half a period, in 1/s, at each of `amplitudes`."""
    mean_rate: float
    """That of the linear system which decays most nearly alike."""
    linear_damping: float
    """b₁, in 1/s."""
    quadratic_damping: float | None
    """b₂, per unit of x. None where too few peaks allow it; b₁ then stands for all the damping."""
    explained: float
    """The share of the variance of ln A that the fitted damping accounts for."""

    @property
    def omega(self) -> float:
        """Undamped, in rad/s: ω₀² = ω_d² + rate²."""
        return math.hypot(2 * math.pi / self.damped_period, self.mean_rate)

    @property
    def natural_period(self) -> float:
        return 2 * math.pi / self.omega

    @property
    def damping_ratio(self) -> float:
        """The equivalent linear damping over the whole decay, as a share of critical."""
        return self.mean_rate / self.omega

    def rate_at(self, amplitudes: Floats) -> Floats:
        """b₁/2 + (4/3π) b₂ ω A, from equal loss of energy over a cycle."""
        slope = 8 / 3 * (self.quadratic_damping or 0) / self.damped_period
        return self.linear_damping / 2 + slope * amplitudes


def fit_decay(seconds: ArrayLike, values: ArrayLike) -> Decay:
    """Each amplitude is half the swing from one peak to the next, so an offset does no harm.

    Damping comes from ln A = ln A₀ − (b₁/2) t − (4/3π) b₂ ω ∫A dt by least squares, weighted by
    amplitude, as noise blurs the small ones most.
    """
    all_times, samples = present_in_time(seconds, values, _FEWEST_SAMPLES, "a decay")
    require_variation(samples, "decay")
    require_rising(all_times)
    times, peaks = free_peaks(all_times, samples)
    swings = np.abs(np.diff(peaks)) / 2
    _require_a_fall(swings)
    half_period = float(polynomial.polyfit(np.arange(times.size), times - times[0], 1)[1])
    amplitudes = np.sqrt(swings[:-1] * swings[1:])
    elapsed = half_period * np.arange(swings.size, dtype=np.float64)
    travelled = half_period * np.append(0, np.cumsum(amplitudes))
    (mean_rate,), explained = _fit_envelope(swings, [elapsed])
    rate, quadratic = mean_rate, None
    if amplitudes.size >= _FEWEST_RATES:
        (rate, slope), explained = _fit_envelope(swings, [elapsed, travelled])
        quadratic = 0.75 * half_period * slope
    return Decay(
        times=times,
        peaks=peaks,
        equilibrium=_equilibrium(peaks, swings),
        damped_period=2 * half_period,
        amplitudes=amplitudes,
        rates=-np.diff(np.log(swings)) / half_period,
        mean_rate=mean_rate,
        linear_damping=2 * rate,
        quadratic_damping=quadratic,
        explained=explained,
    )


def _fit_envelope(swings: Floats, terms: list[Floats]) -> tuple[list[float], float]:
    """How fast ln A falls with each term, and the share of its variance that they explain."""
    scales = np.array([1, *(term[-1] for term in terms)])
    design, fall = np.column_stack([np.ones(swings.size), *terms]) / scales, -np.log(swings)
    weights = swings / swings[0]
    solution = np.linalg.lstsq(design * weights[:, None], fall * weights)[0]
    return (solution / scales)[1:].tolist(), float(
        1 - np.var(fall - design @ solution) / fall.var()
    )


def _equilibrium(peaks: Floats, swings: Floats) -> float:
    """The level about which three successive peaks shrink in one ratio (Aitken's Δ²)."""
    shares = swings[:-1] / (swings[:-1] + swings[1:])
    return float(np.median(peaks[:-2] + shares * np.diff(peaks)[:-1]))


def _require_a_fall(swings: Floats) -> None:
    if swings[-1] > (1 - _LEAST_FALL) * swings[0]:
        raise MethodError(
            f"The oscillation does not decay: its amplitude goes from {swings[0]:.4g} to "
            f"{swings[-1]:.4g}. Choose a window that holds a release, or use harmonics."
        )
