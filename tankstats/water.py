"""Density and viscosity of water as ITTC 7.5-02-01-03 tabulates them, from 0 to 40 °C.

Temperatures are in kelvin, densities in kg/m³ and kinematic viscosities in m²/s. Every function
is analytic and takes complex numbers, which is how equations get its exact derivative.
"""

from typing import Any

from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

Array = NDArray[Any]

ZERO_CELSIUS = 273.15
TEMPERATURE_RANGE = (ZERO_CELSIUS, ZERO_CELSIUS + 40)

_PRACTICAL_SALINITY = 35.0
_ABSOLUTE_SALINITY = 0.03516504
_ITTC_SEA_PRESSURE = 1.01325
"""In bar. The ITTC table of sea water holds one atmosphere below the surface, not at it."""


def fresh_water_density(temperature: Array) -> Array:
    """Tanaka et al. (2001), for air-free water: ρ = a₅ (1 − (t + a₁)² (t + a₂) / (a₃ (t + a₄)))."""
    t = temperature - ZERO_CELSIUS
    return 999.974950 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))


def fresh_water_viscosity(temperature: Array) -> Array:
    """Kinematic viscosity ν = μ/ρ."""
    return _fresh_dynamic_viscosity(temperature) / fresh_water_density(temperature)


def sea_water_density(temperature: Array) -> Array:
    """EOS-80 (UNESCO 1981) for standard sea water: ρ = ρ(S, t, 0) / (1 − p/K)."""
    t, s = 1.00024 * (temperature - ZERO_CELSIUS), _PRACTICAL_SALINITY
    surface = (
        polyval(t, (999.842594, 6.793952e-2, -9.095290e-3, 1.001685e-4, -1.120083e-6, 6.536332e-9))
        + s * polyval(t, (8.24493e-1, -4.0899e-3, 7.6438e-5, -8.2467e-7, 5.3875e-9))
        + s**1.5 * polyval(t, (-5.72466e-3, 1.0227e-4, -1.6546e-6))
        + s**2 * 4.8314e-4
    )
    bulk_modulus = (
        polyval(t, (19652.21, 148.4206, -2.327105, 1.360477e-2, -5.155288e-5))
        + s * polyval(t, (54.6746, -0.603459, 1.09987e-2, -6.1670e-5))
        + s**1.5 * polyval(t, (7.944e-2, 1.6483e-2, -5.3009e-4))
    )
    return surface / (1 - _ITTC_SEA_PRESSURE / bulk_modulus)


def sea_water_viscosity(temperature: Array) -> Array:
    """Sharqawy et al. (2010), for standard sea water: μ = μ_fresh (1 + A S + B S²), and ν = μ/ρ."""
    t, s = temperature - ZERO_CELSIUS, _ABSOLUTE_SALINITY
    ratio = (
        1
        + s * polyval(t, (1.541, 1.998e-2, -9.52e-5))
        + s**2 * polyval(t, (7.974, -7.561e-2, 4.724e-4))
    )
    return ratio * _fresh_dynamic_viscosity(temperature) / sea_water_density(temperature)


def _fresh_dynamic_viscosity(temperature: Array) -> Array:
    """IAPWS 2008 at 0.1 MPa (Huber et al. 2009), in Pa s: μ = Σ aᵢ (T / 300 K)^bᵢ."""
    x = temperature / 300
    return 1e-6 * (280.68 * x**-1.9 + 511.45 * x**-7.7 + 61.131 * x**-19.6 + 0.45903 * x**-40.0)
