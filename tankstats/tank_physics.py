"""Similarity numbers and corrections of the towing tank, in SI units.

Those that equations call are analytic and take complex numbers, for their exact derivatives.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

STANDARD_GRAVITY = 9.80665
"""In m/s². It stands in wherever the local value is not given."""

_BISECTIONS = 60
_COMPLEX_STEP = 1e-30


def froude_number(speed: Array, gravity: Array, length: Array) -> Array:
    """Fr = V / √(g L)."""
    return speed / np.sqrt(gravity * length)


def reynolds_number(speed: Array, length: Array, viscosity: Array) -> Array:
    """Re = V L / ν."""
    return speed * length / viscosity


def friction_line(reynolds: Array) -> Array:
    """ITTC-1957 line, turbulent flow only: C_F = 0.075 / (log10 Re − 2)²."""
    return 0.075 / (np.log10(reynolds) - 2) ** 2


def weight_in_air(mass: Array, gravity: Array, air_density: Array, density: Array) -> Array:
    """The force of a calibration weight, less its buoyancy (EquiMar §5.1): m g (1 − ρ_a/ρ_w)."""
    return mass * gravity * (1 - air_density / density)


def blockage_speed_ratio(blockage: Array, thrust_coefficient: Array) -> Array:
    """Tank speed U over the open-water speed that gives a turbine the same thrust.

    Actuator disc in a closed channel (Barnsley and Wellicome, as applied by Bahaj et al.):
    U/U_free = (u_t/U) / ((u_t/U)² + C_T/4), with u_t the speed through the disc. Tip-speed
    ratio, C_T and C_P scale by its first, second and third power. NaN where there is no such flow.
    """
    wake = _wake_ratio(blockage, thrust_coefficient)
    through_disc, upstream = _disc_and_upstream_speeds(wake, blockage)
    disc = through_disc / upstream
    return disc / (disc**2 + thrust_coefficient / 4)


def _disc_and_upstream_speeds(wake: Array, blockage: Array) -> tuple[Array, Array]:
    """u_t and U over the bypass speed, for a wake that has the share `wake` of that speed."""
    through_disc = wake * (1 + wake) / (wake + np.sqrt(wake**2 + blockage * (1 - wake**2)))
    return through_disc, 1 - blockage * through_disc * (1 - wake) / wake


def _thrust_coefficient(wake: Array, blockage: Array) -> Array:
    return (1 - wake**2) / _disc_and_upstream_speeds(wake, blockage)[1] ** 2


def _wake_ratio(blockage: Array, thrust_coefficient: Array) -> Array:
    """Bisection finds the root; a last Newton step carries the imaginary parts through it."""
    ratio, wanted = np.broadcast_arrays(np.real(blockage), np.real(thrust_coefficient))
    low, high = np.zeros(ratio.shape), np.full(ratio.shape, 2.0)
    for _ in range(_BISECTIONS):
        wake = (low + high) / 2
        too_slow = _thrust_coefficient(wake, ratio) > wanted
        low, high = np.where(too_slow, wake, low), np.where(too_slow, high, wake)
    slope = _thrust_coefficient(wake + 1j * _COMPLEX_STEP, ratio).imag / _COMPLEX_STEP
    excess = _thrust_coefficient(wake, blockage) - thrust_coefficient
    solved = (ratio >= 0) & (ratio < 1) & (np.abs(np.real(excess)) < 1e-9)
    return np.where(solved, wake - excess / slope, np.nan)


def froude_scale_factor(
    scale: float, density_ratio: float, *, mass: float, length: float, time: float
) -> float:
    """Full scale over model scale, for a quantity of dimension mass^a length^b time^c.

    At equal Froude number lengths grow by λ, times by √λ and masses by λ³ ρ_full/ρ_model.
    """
    return float(density_ratio**mass * scale ** (3 * mass + length + time / 2))
