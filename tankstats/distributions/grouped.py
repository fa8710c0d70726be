"""Maximum likelihood for a histogram, where only the class of each observation is known."""

from dataclasses import replace

import numpy as np
from scipy import optimize, special

from tankstats.distributions.curve import Curve
from tankstats.distributions.observations import Observations
from tankstats.errors import MethodError
from tankstats.series import Floats

_REACH = 12.0
"""No shape or scale is sought further than e¹² times from its start."""


def refined(start: Curve, observations: Observations, *, move: bool = False) -> Curve:
    """For a histogram, the curve near `start` with the greatest Σ count · ln P(class).

    The location is free only with `move`. For a sample, `start` is the answer already.
    """
    if observations.limits is None:
        return start
    limits = np.array([-np.inf, *observations.limits, np.inf])
    counts = np.pad(observations.counts, 1)
    shapes = len(start.shapes)

    def curve(step: Floats) -> Curve:
        return replace(
            start,
            shapes=tuple(np.multiply(start.shapes, np.exp(step[:shapes])).tolist()),
            scale=float(start.scale * np.exp(step[shapes])),
            location=float(start.location + (step[-1] * observations.std if move else 0)),
        )

    def deviance_residuals(step: Floats) -> Floats:
        expected = np.maximum(observations.n * curve(step).class_probabilities(limits), 1e-290)
        return np.sign(counts - expected) * np.sqrt(2 * np.abs(special.kl_div(counts, expected)))

    found = optimize.least_squares(
        deviance_residuals, np.zeros(shapes + 1 + move), bounds=(-_REACH, _REACH), ftol=1e-10
    )
    if not found.success or np.abs(found.x).max() > 0.99 * _REACH:
        raise MethodError("Its likelihood has no maximum for these classes.")
    return curve(found.x)
