"""How far each node has converged, and how many frames it needs (IIHR §4.2).

Frames count as independent, which they are when the flow passes the plane between two of them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from tankstats.convergence import mean_error, samples_for_mean, variance_errors
from tankstats.fields.ensemble import Statistics
from tankstats.fields.frames import ratio
from tankstats.series import Floats

GROUPS = "ABC"
_GROUP_LIMITS = (0.1, 0.5)
_COUNTS = np.geomspace(1e9, 2, 400)


@dataclass(frozen=True)
class Convergence:
    energy_range: float
    """The greatest k less the least; the greatest, where k is the same everywhere."""
    groups: Floats
    """0, 1 or 2 for A, B or C: k is up to 0.1 of its range, up to 0.5, or more."""
    mean_errors: Floats
    """E of each velocity, as a share of the reference speed."""
    variance_errors: Floats
    """E_U of each normal stress, as a share of the range of k."""

    @classmethod
    def of(cls, found: Statistics, speed: float, confidence: float) -> "Convergence":
        """Some node must have a k above zero."""
        energy, count = found.energy, np.maximum(found.count, 2)
        extent = float(np.nanmax(energy) - np.nanmin(energy)) or float(np.nanmax(energy))
        groups = np.searchsorted(_GROUP_LIMITS, energy / extent)
        return cls(
            extent,
            np.where(np.isfinite(energy), groups, np.nan),
            mean_error(np.sqrt(found.variances), count, speed, confidence),
            variance_errors(found.variances, count, extent, confidence)[0],
        )


def frames_needed(
    found: Statistics, frames: int, mean_limit: float, variance_limit: float, confidence: float
) -> Floats:
    """For every mean and normal stress at a node to be known within these absolute limits.

    The node's share of valid vectors is taken to stay as it is in `frames`.
    """
    variance = found.variances.max(axis=0)
    factor = ndtri((1 + confidence) / 2)
    for_means = samples_for_mean(np.sqrt(variance), mean_limit / factor)
    errors = variance_errors(1, _COUNTS, 1, confidence)[0]
    allowed = variance_limit / np.maximum(variance, variance_limit / errors[-1])
    for_stresses = np.exp(np.interp(np.log(allowed), np.log(errors), np.log(_COUNTS)))
    return np.ceil(ratio(np.maximum(for_means, for_stresses) * frames, found.count))
