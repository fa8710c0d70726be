"""The fitted distributions as numbers for programs."""

from contextlib import suppress
from typing import Any

from reporting.climate.subject import Subject
from tankstats.distributions import kolmogorov, rayleigh
from tankstats.distributions.classes import equal_width
from tankstats.distributions.moments import Moments
from tankstats.distributions.observations import Observations
from tankstats.distributions.pearson import type_one_constants
from tankstats.distributions.ranking import FAMILIES, JudgedFit, Ranking
from tankstats.errors import MethodError

PROBABILITIES = (0.01, 0.1, 0.5, 0.9, 0.99, 0.999)
FRACTIONS = {"all": 1.0, "half": 1 / 2, "third": 1 / 3, "tenth": 0.1, "hundredth": 0.01}


def fit_values(subject: Subject, ranking: Ranking) -> dict[str, Any]:
    observations = subject.observations
    fits: dict[str, Any] = dict.fromkeys(FAMILIES)
    for rank, judged in enumerate(ranking.fits, start=1):
        fits[judged.family] = _of_fit(judged) | {"rank": rank}
    if fits["rayleigh"]:
        fits["rayleigh"] |= _highest(observations, fits["rayleigh"]["h_rms"])
    if fits["pearson"]:
        with suppress(MethodError):
            constants = type_one_constants(Moments.of(observations), observations.n)
            fits["pearson"] |= vars(constants)
    return {
        "of": subject.source,
        "units": subject.units,
        "n": observations.n,
        "missing": subject.missing,
        "non_positive": non_positive(observations),
        "mean": observations.mean,
        "std": observations.std,
        "autocorrelation": subject.serial_correlation,
        "quantiles": _by_probability(observations.quantile(PROBABILITIES)),
        "ranking": [judged.family for judged in ranking.fits],
        **fits,
        "not_fitted": ranking.not_fitted,
        "confidence": ranking.confidence,
        "kolmogorov_half_width": ranking.half_width,
        "kolmogorov_half_width_99": kolmogorov.half_width(observations.n, 0.99),
        "histogram": _histogram(equal_width(observations), ranking.half_width),
    }


def non_positive(observations: Observations) -> int:
    return observations.n - observations.above(0).n


def _of_fit(judged: JudgedFit) -> dict[str, Any]:
    return {
        **judged.fit.parameters,
        "ks_distance": judged.ks_distance,
        "inside_band": judged.inside_band,
        "outside_support": judged.outside_support,
        "chi_square": judged.chi_square,
        "chi_square_dof": judged.chi_square_dof,
        "p_value": judged.p_value,
        "quantiles": _by_probability(judged.fit.curve.quantile(PROBABILITIES)),
    }


def _by_probability(quantiles: Any) -> dict[str, float]:
    return {f"{p:g}": float(x) for p, x in zip(PROBABILITIES, quantiles, strict=True)}


def _highest(observations: Observations, h_rms: float) -> dict[str, Any]:
    heights = rayleigh.heights_among(observations)
    means = {
        name: {
            "fitted": h_rms * rayleigh.mean_of_highest(fraction),
            "observed": rayleigh.observed_mean_of_highest(heights, fraction),
        }
        for name, fraction in FRACTIONS.items()
    }
    maximum = {
        "fitted": h_rms * rayleigh.expected_maximum(heights.n),
        "observed": float(heights.values[-1]),
    }
    return {"mean_of_highest": means, "maximum": maximum}


def _histogram(histogram: Observations, half_width: float) -> dict[str, Any]:
    lower, upper = kolmogorov.class_band(histogram, half_width)
    return {
        "limits": histogram.limits,
        "counts": histogram.counts.astype(int),
        "probability_lower": lower,
        "probability_upper": upper,
    }
