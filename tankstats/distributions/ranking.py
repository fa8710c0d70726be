"""Every family fitted to the same observations, judged alike, and ranked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from tankstats.distributions import bootstrap, kolmogorov
from tankstats.distributions.chi_square import pooled_for
from tankstats.distributions.classes import equal_count
from tankstats.distributions.curve import Curve, Fit
from tankstats.distributions.normal import fit_lognormal, fit_normal
from tankstats.distributions.observations import Observations
from tankstats.distributions.pearson import fit_pearson
from tankstats.distributions.rayleigh import fit_rayleigh, fit_rayleigh_by_chi_square
from tankstats.distributions.weibull import fit_weibull_2p, fit_weibull_3p
from tankstats.errors import MethodError

FAMILIES: Mapping[str, tuple[str, Callable[[Observations], Fit]]] = {
    "lognormal": ("log-normal", fit_lognormal),
    "rayleigh": ("Rayleigh", fit_rayleigh),
    "rayleigh_min_chi_square": ("Rayleigh (least χ²)", fit_rayleigh_by_chi_square),
    "pearson": ("Pearson", fit_pearson),
    "weibull_2p_mle": ("2-parameter Weibull", fit_weibull_2p),
    "weibull_3p_mle": ("3-parameter Weibull", fit_weibull_3p),
    "normal": ("normal", fit_normal),
}
"""By its name for programs, each family's title and the function that fits it."""


@dataclass(frozen=True)
class JudgedFit:
    family: str
    fit: Fit
    ks_distance: float
    inside_band: bool
    outside_support: float
    """The share of the observations that the curve holds impossible."""
    chi_square: float | None
    """None where the classes leave no degree of freedom."""
    chi_square_dof: int | None
    p_value: float | None
    """Of the distance, where a bootstrap was asked for."""


@dataclass(frozen=True)
class Ranking:
    fits: tuple[JudgedFit, ...]
    """The least Kolmogorov distance first."""
    not_fitted: Mapping[str, str]
    """Why, by family."""
    confidence: float
    half_width: float


def rank_fits(observations: Observations, confidence: float = 0.99, draws: int = 0) -> Ranking:
    """Each fit is judged against all observations, also those that it had to leave out."""
    half_width = kolmogorov.half_width(observations.n, confidence)
    histogram = equal_count(observations)
    fits, not_fitted = [], {}
    for family, (_, fitter) in FAMILIES.items():
        try:
            fit = fitter(observations)
        except MethodError as reason:
            not_fitted[family] = str(reason)
            continue
        distance = kolmogorov.distance(fit.curve, observations)
        outside = share_outside(fit.curve, observations)
        chi_square, dof = _chi_square(fit, histogram)
        p_value = bootstrap.p_value(fitter, observations, draws) if draws else None
        inside = distance <= half_width
        fits.append(JudgedFit(family, fit, distance, inside, outside, chi_square, dof, p_value))
    if not fits:
        raise MethodError("The values differ too little for any distribution to be fitted.")
    fits.sort(key=lambda judged: judged.ks_distance)
    return Ranking(tuple(fits), not_fitted, confidence, half_width)


def share_outside(curve: Curve, observations: Observations) -> float:
    """Of a histogram, only the classes that lie wholly outside the support count."""
    low, high = curve.support
    if observations.limits is None:
        outside = (observations.values <= low) | (observations.values > high)
    else:
        outside = (observations.limits[1:] <= low) | (observations.limits[:-1] >= high)
    return float(np.sum(observations.counts, where=outside) / observations.n)


def _chi_square(fit: Fit, histogram: Observations) -> tuple[float, int] | tuple[None, None]:
    classes = pooled_for(fit.curve, histogram)
    dof = len(classes.counts) - 1 - fit.estimated
    return (classes.chi_square(fit.curve), dof) if dof > 0 else (None, None)
