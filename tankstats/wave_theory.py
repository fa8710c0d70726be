"""Linear theory of a regular progressive wave, in SI units. Water is deep by default."""

import math

import numpy as np
from numpy.typing import ArrayLike

from tankstats.errors import MethodError
from tankstats.series import Floats
from tankstats.tank_physics import STANDARD_GRAVITY

_NEWTON_STEPS = 8
_DEEP = 20.0
"""The kh beyond which tanh kh is 1 to the last digit."""


def wave_frequency(
    wavelength: float, depth: float = math.inf, gravity: float = STANDARD_GRAVITY
) -> float:
    """In Hz, from the dispersion relation ω² = g k tanh kh."""
    _require_positive(wavelength=wavelength, depth=depth, gravity=gravity)
    number = 2 * math.pi / wavelength
    return math.sqrt(gravity * number * math.tanh(number * depth)) / (2 * math.pi)


def wave_number(
    frequency: float, depth: float = math.inf, gravity: float = STANDARD_GRAVITY
) -> float:
    """The k = 2π/λ that solves ω² = g k tanh kh, by Newton's method from Eckart's estimate."""
    _require_positive(frequency=frequency, depth=depth, gravity=gravity)
    deep = (2 * math.pi * frequency) ** 2 / gravity
    if (target := deep * depth) > _DEEP:
        return deep
    kh = target / math.sqrt(math.tanh(target))
    for _ in range(_NEWTON_STEPS):
        kh -= (kh * math.tanh(kh) - target) / (math.tanh(kh) + kh / math.cosh(kh) ** 2)
    return kh / depth


def encounter_frequency(
    wavelength: float,
    speed: float,
    heading: float = math.pi,
    depth: float = math.inf,
    gravity: float = STANDARD_GRAVITY,
) -> float:
    """f_e = f − (V/λ) cos μ, with μ = π in head waves. Negative where the model overtakes them."""
    return wave_frequency(wavelength, depth, gravity) - speed * math.cos(heading) / wavelength


def amplitude_at_steepness(steepness: float, wavelength: float) -> float:
    """A = (Ak) λ/2π."""
    return steepness * wavelength / (2 * math.pi)


def orbital_velocities(
    amplitude: float,
    wavelength: float,
    height: ArrayLike,
    phase: ArrayLike,
    depth: float = math.inf,
    gravity: float = STANDARD_GRAVITY,
) -> tuple[Floats, Floats]:
    """(u, w) in m/s under the surface ζ = A cos θ, with θ = ωt − kx the `phase`.

    u = Aω cosh k(z + h)/sinh kh · cos θ, along the wave's travel, and
    w = −Aω sinh k(z + h)/sinh kh · sin θ, upwards. The `height` z is negative under water.
    """
    omega = 2 * math.pi * wave_frequency(wavelength, depth, gravity)
    number, z = 2 * math.pi / wavelength, np.asarray(height, dtype=np.float64)
    from_surface, from_bottom = np.exp(number * z), np.exp(-number * (z + 2 * depth))
    scale = amplitude * omega / -math.expm1(-2 * number * depth)
    return (
        scale * (from_surface + from_bottom) * np.cos(phase),
        -scale * (from_surface - from_bottom) * np.sin(phase),
    )


def _require_positive(**quantities: float) -> None:
    for name, value in quantities.items():
        if not value > 0:
            raise MethodError(f"The {name} is {value:g}. It must be above zero.")
