"""Sorting observations into classes, for a histogram or for χ²."""

import math

import numpy as np

from tankstats.distributions.observations import Observations, in_classes
from tankstats.errors import MethodError
from tankstats.series import Floats

MOST_CLASSES = 200
_ROUND_STEPS = (1, 2, 2.5, 5, 10)


def round_width(span: float, classes: int) -> float:
    """The smallest round width that covers `span` in about this many classes."""
    power = 10.0 ** math.floor(math.log10(span / classes))
    return next((step for step in _ROUND_STEPS if step * power >= span / classes), 10) * power


def round_limits(low: float, high: float, width: float) -> Floats:
    """Multiples of `width`, so that each value from `low` to `high` has lower ≤ value < upper."""
    if (high - low) / width > MOST_CLASSES:
        raise MethodError(
            f"A width of {width:g} makes more than {MOST_CLASSES} classes from {low:g} to "
            f"{high:g}. Choose {round_width(high - low, MOST_CLASSES):g} or more."
        )
    multiples = np.arange(math.floor(low / width) - 1, math.floor(high / width) + 3)
    limits = np.array([float(f"{each * width:.15g}") for each in multiples])  # 3 × 0.1 is 0.3.
    first, last = np.searchsorted(limits, [low, high], side="right")
    if first == 0 or last == len(limits) or np.any(np.diff(limits) <= 0):
        raise MethodError(f"The values are constant at {low:g} but for rounding in the last digit.")
    return limits[first - 1 : last + 1]


def equal_width(observations: Observations, width: float | None = None) -> Observations:
    """A sample in classes of a round width, about 2 N^⅓ and at most 50; a histogram as it is."""
    if observations.limits is not None:
        return observations
    low, high = observations.span
    if width is None:
        classes = min(math.ceil(2 * observations.n ** (1 / 3)), 50, len(observations.values) - 1)
        width = round_width(high - low, classes)
    limits = round_limits(low, high, width)
    below = observations.cumulative[np.searchsorted(observations.values, limits)]
    return in_classes(limits, np.diff(below))


def equal_count(observations: Observations) -> Observations:
    """A sample in 1.87 (N − 1)^0.4 classes of like count; a histogram as it is.

    Limits lie midway between neighbouring values, so that rounded readings are not split.
    """
    if observations.limits is not None:
        return observations
    values, n = observations.values, observations.n
    classes = round(1.87 * (n - 1) ** 0.4)
    cuts = np.searchsorted(observations.cumulative, np.arange(1, classes) * n / classes)
    cuts = np.unique(np.minimum(cuts, len(values) - 1))
    limits = np.concatenate([values[:1], (values[cuts - 1] + values[cuts]) / 2, values[-1:]])
    return in_classes(limits, np.diff(observations.cumulative[[0, *cuts, len(values)]]))
