"""The normal and log-normal distributions, by maximum likelihood."""

import math

import numpy as np
from scipy import stats

from tankstats.distributions.curve import Curve, Fit
from tankstats.distributions.grouped import refined
from tankstats.distributions.observations import Observations, checked
from tankstats.errors import MethodError
from tankstats.series import Floats


def fit_normal(observations: Observations) -> Fit:
    """μ and σ are the mean and the standard deviation (divisor N) of x."""
    mu, sigma = _mean_and_deviation(observations, observations.values)
    curve = refined(Curve(stats.norm, (), mu, sigma), observations, move=True)
    return Fit("normal", curve, {"mu": curve.location, "sigma": curve.scale}, estimated=2)


def fit_lognormal(observations: Observations) -> Fit:
    """μ and σ are the mean and the standard deviation (divisor N) of ln x, over x > 0."""
    positive = checked(observations.above(0), "values above zero")
    mu, sigma = _mean_and_deviation(positive, np.log(positive.values))
    curve = refined(Curve(stats.lognorm, (sigma,), scale=math.exp(mu)), positive)
    parameters = {"mu": math.log(curve.scale), "sigma": curve.shapes[0]}
    return Fit("log-normal", curve, parameters, estimated=2)


def _mean_and_deviation(observations: Observations, of_values: Floats) -> tuple[float, float]:
    mean = observations.average(of_values)
    deviation = math.sqrt(observations.average((of_values - mean) ** 2))
    if deviation == 0:
        raise MethodError("The values differ too little for it.")
    return mean, deviation
