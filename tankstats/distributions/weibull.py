"""The Weibull distribution, F = 1 − exp(−((x − location) / scale)^shape), by maximum likelihood."""

import math
from functools import cache

import numpy as np
from scipy import optimize, stats

from tankstats.distributions.curve import Curve, Fit
from tankstats.distributions.grouped import refined
from tankstats.distributions.observations import Observations, checked
from tankstats.errors import MethodError
from tankstats.series import Floats

_NEAREST, _FURTHEST = 1e-12, 1e3
"""How far below the smallest value a location is sought, in standard deviations."""
_EXACT_AT_EACH_END = 1000


def fit_weibull_2p(observations: Observations) -> Fit:
    """With the location at zero, over x > 0."""
    positive = checked(observations.above(0), "values above zero")
    curve = refined(_at_location(positive, 0.0), positive)
    parameters = {"scale": curve.scale, "shape": curve.shapes[0]}
    return Fit("2-parameter Weibull", curve, parameters, estimated=2)


def fit_weibull_3p(observations: Observations) -> Fit:
    """With the location free.

    For a shape below about 1 the likelihood grows without bound as the location nears the
    smallest value. The location is then that value, and the others give shape and scale.
    """
    if observations.limits is None:
        location = _likeliest_location(_condensed(observations))
    else:
        location = observations.span[0] - 0.1 * observations.std
    start = _at_location(observations.above(location), location)
    curve = refined(start, observations, move=True)
    parameters = {"scale": curve.scale, "shape": curve.shapes[0], "location": curve.location}
    return Fit("3-parameter Weibull", curve, parameters, estimated=3)


def _at_location(observations: Observations, location: float) -> Curve:
    z = observations.values - location
    shape, powers = _likeliest_shape(observations, np.log(z / z[-1]))
    scale = float(z[-1] * observations.average(powers) ** (1 / shape))
    return Curve(stats.weibull_min, (shape,), location, scale)


def _likeliest_shape(observations: Observations, logs: Floats) -> tuple[float, Floats]:
    """The root k of Σ zᵏ ln z / Σ zᵏ − 1/k = mean ln z, and zᵏ; `logs` is ln z, with z ≤ 1.

    The left side rises with k. Newton's method finds the root, kept inside a bracket.
    """
    mean_log = observations.average(logs)
    if mean_log == 0:
        raise MethodError("The values differ too little for it.")
    centred = logs - mean_log
    squares = centred**2
    low, high = 0.0, math.inf
    shape = math.pi / math.sqrt(6 * observations.average(squares))
    for _ in range(200):
        powers = np.exp(shape * logs)
        total = observations.average(powers)
        first = observations.average(powers * centred) / total
        second = observations.average(powers * squares) / total
        step = (1 / shape - first) / (second - first**2 + 1 / shape**2)
        if abs(step) < 1e-11 * shape:
            return shape, powers
        low, high = (shape, high) if step > 0 else (low, shape)
        shape = shape + step if low < shape + step < high else (low + high) / 2
    raise MethodError("Its likelihood has no maximum for these values.")


def _condensed(sample: Observations) -> Observations:
    """Neighbours merged at their mean, in groups of a thousandth of their rank from either end.

    The tails stay exact, and the likelihood changes only in the second order of that thousandth.
    """
    size = len(sample.values)
    if size <= 4 * _EXACT_AT_EACH_END:
        return sample
    ranks = np.geomspace(1, size / 2, round(_EXACT_AT_EACH_END * math.log(size))).astype(int)
    starts = np.unique([0, *ranks, *(size - ranks)])
    counts = np.add.reduceat(sample.counts, starts)
    lowest = sample.values[0]
    above = np.add.reduceat(sample.counts * (sample.values - lowest), starts) / counts
    return Observations(lowest + above, counts)


def _likeliest_location(observations: Observations) -> float:
    """Where the likelihood, at its best over shape and scale, is level in the location."""
    smallest, deviation = float(observations.values[0]), observations.std
    reduced = (observations.values - smallest) / deviation

    @cache
    def slope_and_shape(log_gap: float) -> tuple[float, float]:
        z = reduced + math.exp(log_gap)
        shape, powers = _likeliest_shape(observations, np.log(z / z[-1]))
        pull = observations.average(powers / z) / observations.average(powers)
        return (shape - 1) * observations.average(1 / z) - shape * pull, shape

    def slope(log_gap: float) -> float:
        return slope_and_shape(log_gap)[0]

    log_gap = -1.0
    step = 1.0 if slope(log_gap) > 0 else -1.0
    while slope(log_gap + step) * step > 0:
        log_gap += step
        if log_gap > math.log(_FURTHEST):
            raise MethodError("The values are skewed further to the left than it can be.")
        if step < 0 and (slope_and_shape(log_gap)[1] <= 1 or log_gap < math.log(_NEAREST)):
            return smallest
    root = optimize.brentq(slope, log_gap, log_gap + step, xtol=1e-7)
    return smallest - deviation * math.exp(root)
