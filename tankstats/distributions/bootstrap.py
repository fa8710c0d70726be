"""A p-value for the Kolmogorov distance of a curve that was fitted to the same data."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from tankstats.distributions.curve import Curve, Fit
from tankstats.distributions.kolmogorov import distance
from tankstats.distributions.observations import Observations, checked, in_classes, of_sample
from tankstats.errors import MethodError


def p_value(
    fitter: Callable[[Observations], Fit], observations: Observations, draws: int, seed: int = 0
) -> float | None:
    """(1 + k) / (1 + B), where k of B records drawn from the fit lie as far from their own fits.

    Draws that the family cannot be fitted to do not count. None where that is most of them.
    """
    generator = np.random.default_rng(seed)
    curve = fitter(observations).curve
    distances = []
    for _ in range(draws):
        with suppress(MethodError):
            drawn = _drawn_like(observations, curve, generator)
            distances.append(distance(fitter(drawn).curve, drawn))
    if 2 * len(distances) <= draws:
        return None
    as_far = np.count_nonzero(np.array(distances) >= distance(curve, observations))
    return (1 + int(as_far)) / (1 + len(distances))


def _drawn_like(
    observations: Observations, curve: Curve, generator: np.random.Generator
) -> Observations:
    """As many values from `curve`; for a histogram, in its classes, continued at both ends."""
    if observations.limits is None:
        return of_sample(curve.draw(observations.n, generator))
    inner = observations.limits
    steps = np.arange(1, len(inner))
    before, after = inner[0] - steps * (inner[1] - inner[0]), steps * (inner[-1] - inner[-2])
    limits = np.concatenate([before[::-1], inner, inner[-1] + after])
    probabilities = curve.class_probabilities(np.array([-np.inf, *limits[1:-1], np.inf]))
    probabilities = np.maximum(probabilities, 0)
    counts = generator.multinomial(observations.n, probabilities / probabilities.sum())
    return checked(in_classes(limits, counts.astype(float)))
