"""The Rayleigh distribution of wave heights in a narrow-band sea (Longuet-Higgins, 1952)."""

import math

import numpy as np
from scipy import integrate, optimize, special, stats

from tankstats.distributions.chi_square import pooled_for
from tankstats.distributions.classes import equal_count
from tankstats.distributions.curve import Curve, Fit
from tankstats.distributions.observations import Observations, checked
from tankstats.errors import MethodError


def rayleigh(h_rms: float) -> Curve:
    """p(h) = (2h / h_rms²) exp(−h² / h_rms²), for h ≥ 0."""
    return Curve(stats.rayleigh, scale=h_rms / math.sqrt(2))


def fit_rayleigh(observations: Observations) -> Fit:
    """h_rms² is the mean square of the values that are not negative."""
    h_rms = _root_mean_square(heights_among(observations))
    return Fit("Rayleigh", rayleigh(h_rms), {"h_rms": h_rms}, estimated=1)


def fit_rayleigh_by_chi_square(observations: Observations) -> Fit:
    """The h_rms of least χ², as in Mathewson's figure 7."""
    heights = heights_among(observations)
    start = _root_mean_square(heights)
    classes = pooled_for(rayleigh(start), equal_count(heights))
    if len(classes.counts) < 3:
        raise MethodError("χ² needs three classes that each expect five values.")
    found = optimize.minimize_scalar(
        lambda stretch: classes.chi_square(rayleigh(start * math.exp(stretch))),
        bounds=(-3, 2),
        options={"xatol": 1e-7},
    )
    h_rms = start * math.exp(found.x)
    return Fit("Rayleigh (least χ²)", rayleigh(h_rms), {"h_rms": h_rms}, estimated=1)


def mean_of_highest(fraction: float) -> float:
    """The mean of the highest fraction p, over h_rms: √ln(1/p) + (√π / 2p) erfc √ln(1/p)."""
    if not 0 < fraction <= 1:
        raise MethodError(f"The fraction is {fraction:g}. It must be above 0 and at most 1.")
    threshold = math.sqrt(-math.log(fraction))
    return threshold + math.sqrt(math.pi) / 2 * float(special.erfcx(threshold))


def expected_maximum(waves: int) -> float:
    """The mean highest of N independent waves, over h_rms: ∫₀^∞ 1 − (1 − exp(−r²))ᴺ dr."""
    if waves < 1:
        raise MethodError("The highest wave needs at least one wave.")
    mode = math.sqrt(math.log(waves))
    area, _ = integrate.quad(
        lambda r: -math.expm1(waves * math.log1p(-math.exp(-r * r))), 0, mode + 6, points=[mode]
    )
    return float(area)


def observed_mean_of_highest(observations: Observations, fraction: float) -> float | None:
    """The mean of the highest ⌊pN⌋ observations; None where that is none."""
    wanted = math.floor(fraction * observations.n + 1e-9)
    if wanted == 0:
        return None
    taken = np.clip(observations.cumulative[1:] - (observations.n - wanted), 0, observations.counts)
    return float(np.average(observations.values, weights=taken))


def heights_among(observations: Observations) -> Observations:
    return checked(observations.above(-math.ulp(0)), "values that are not negative")


def _root_mean_square(heights: Observations) -> float:
    return math.sqrt(heights.average(heights.values**2))
