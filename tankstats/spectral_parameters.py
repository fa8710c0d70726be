"""What is read from a spectrum: its moments, the heights and periods they give, and its peaks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tankstats.errors import MethodError
from tankstats.series import Floats

_FAINTEST_PEAK = 1e-3
_CANDIDATES = 200


@dataclass(frozen=True)
class SpectralParameters:
    m_minus_1: float
    m0: float
    m1: float
    m2: float
    m4: float
    hm0: float
    """4√m₀."""
    t_p: float
    """One over the frequency of the highest density."""
    t_e: float
    """m₋₁/m₀."""
    t_m01: float
    """m₀/m₁."""
    t_m02: float
    """√(m₀/m₂)."""
    width: float
    """Longuet-Higgins's ν = √(m₀m₂/m₁² − 1)."""
    energy_width: float
    """ε₀ = √(m₀m₋₂/m₋₁² − 1), of wave-energy practice, which noise hardly moves."""
    broadness: float
    """Cartwright and Longuet-Higgins's ε = √(1 − m₂²/(m₀m₄))."""


@dataclass(frozen=True)
class Peak:
    frequency: float
    density: float


@dataclass(frozen=True)
class CommonPeak(Peak):
    runs: int


def spectral_parameters(
    frequencies: Floats, density: Floats, widths: Floats | float
) -> SpectralParameters:
    """From mₙ = Σ fⁿ S(f) Δf over bands of these `widths`; m₋ₙ and Tp leave out f = 0."""
    variances, moving = density * widths, frequencies > 0
    if not variances[moving].any():
        raise MethodError("The spectrum has no energy in these frequencies. Widen their range.")
    m0, m1, m2, m4 = (float(variances @ frequencies**order) for order in (0, 1, 2, 4))
    m_minus_1, m_minus_2 = (float(variances[moving] @ frequencies[moving] ** n) for n in (-1, -2))
    return SpectralParameters(
        m_minus_1=m_minus_1,
        m0=m0,
        m1=m1,
        m2=m2,
        m4=m4,
        hm0=4 * math.sqrt(m0),
        t_p=1 / float(frequencies[moving][density[moving].argmax()]),
        t_e=m_minus_1 / m0,
        t_m01=m0 / m1,
        t_m02=math.sqrt(m0 / m2),
        width=math.sqrt(max((m0 / m1) * (m2 / m1) - 1, 0)),
        energy_width=math.sqrt(max((m0 / m_minus_1) * (m_minus_2 / m_minus_1) - 1, 0)),
        broadness=math.sqrt(max(1 - (m2 / m0) * (m2 / m4), 0)),
    )


def find_peaks(frequencies: Floats, density: Floats, rise: float, most: int = 5) -> list[Peak]:
    """The highest peaks that stand `rise` times above their surroundings, highest first.

    On each side the density must fall by that factor before it passes the peak's. The frequency
    is that of a parabola through the logarithms of the three highest estimates.
    """
    inner = density[1:-1]
    tops = 1 + np.flatnonzero((inner > density[:-2]) & (inner >= density[2:]))
    tops = tops[density[tops] >= _FAINTEST_PEAK * density.max()]
    highest = tops[np.argsort(-density[tops])[:_CANDIDATES]]
    clear = [
        top for top in highest if _falls(density[top:], rise) and _falls(density[top::-1], rise)
    ]
    return [_interpolated(frequencies, density, top) for top in clear[:most]]


def common_peaks(of_runs: Sequence[Sequence[Peak]], resolution: float) -> list[CommonPeak]:
    """The peaks of several runs, joined where they are within `resolution`; the commonest first."""
    groups: list[dict[int, Peak]] = []
    found = [(run, peak) for run, peaks in enumerate(of_runs) for peak in peaks]
    last = -math.inf
    for run, peak in sorted(found, key=lambda pair: pair[1].frequency):
        if peak.frequency - last > resolution or run in groups[-1]:
            groups.append({})
        groups[-1][run], last = peak, peak.frequency
    joined = [
        CommonPeak(
            frequency=float(np.mean([peak.frequency for peak in group.values()])),
            density=float(np.mean([peak.density for peak in group.values()])),
            runs=len(group),
        )
        for group in groups
    ]
    return sorted(joined, key=lambda peak: (-peak.runs, -peak.density))


def _falls(away: Floats, factor: float) -> bool:
    higher = int(np.argmax(away > away[0])) or away.size
    return bool(away[:higher].min() * factor < away[0])


def _interpolated(frequencies: Floats, density: Floats, top: int) -> Peak:
    left, _, right = np.log((density[top - 1 : top + 2] / density[top]).clip(min=1e-3))
    shift = (left - right) / (2 * (left + right))
    step = frequencies[top + 1] - frequencies[top]
    return Peak(float(frequencies[top] + shift * step), float(density[top]))
