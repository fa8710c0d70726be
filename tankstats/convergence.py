"""How a mean and a variance settle as samples are added (IIHR §4.1.3, §4.2; EquiMar §2.2.2).

The errors here are the sources' own, and assume independent samples. They are shares of a
reference value, not percentages, and take arrays as well as numbers.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, stdtrit

from tankstats.errors import MethodError
from tankstats.series import Floats, Indices, present

NORMAL_FACTOR = 2.0
TCHEBYCHEFF_FACTOR = 4.5
_LEAST_CHANGE = 0.1


@dataclass(frozen=True)
class Running:
    """The statistics of the first `counts` samples that are present."""

    counts: Indices
    means: Floats
    stds: Floats


def running_statistics(values: ArrayLike, points: int = 1000) -> Running:
    """At up to `points` even counts from 2 to N, by Chan's update: an offset costs no digits."""
    samples = present(values, 2, "a running mean")
    counts = np.unique(np.linspace(2, samples.size, points).round().astype(np.intp))
    means, squares = [], []
    count, mean, square = 0, 0.0, 0.0
    for part in np.split(samples, counts[:-1]):
        shifted = part - samples[0]
        change, share = shifted.mean() - mean, part.size / (count + part.size)
        square += part.size * shifted.var() + count * share * change**2
        count, mean = count + part.size, mean + share * change
        means.append(mean)
        squares.append(square)
    return Running(counts, samples[0] + np.array(means), np.sqrt(np.divide(squares, counts - 1)))


def convergence_type(running: Running) -> Literal["I", "II", "III"]:
    """Whether the running deviation stays (I), falls (II) or rises (III) over the second half.

    A change counts from 10 %, or from three standard errors of s in a short record.
    """
    count = running.counts[-1]
    halfway, final = running.stds[np.searchsorted(running.counts, count / 2)], running.stds[-1]
    if abs(final - halfway) <= max(_LEAST_CHANGE, 3 / math.sqrt(2 * count)) * final:
        return "I"
    return "II" if final < halfway else "III"


def convergence_error(std: ArrayLike, count: ArrayLike, mean: ArrayLike, factor: float) -> Floats:
    """E = c s/(√N |mean|), with c = 2 for a normal record and 4.5 for any (eq. 4.11)."""
    return factor * _over(std, mean) / np.sqrt(count)


def mean_error(
    std: ArrayLike, count: ArrayLike, reference: ArrayLike, confidence: float = 0.95
) -> Floats:
    """E = t s/(√N x_ref) (eq. 4.18)."""
    t = stdtrit(np.subtract(count, 1), (1 + confidence) / 2)
    return t * _over(std, reference) / np.sqrt(count)


def variance_errors(
    variance: ArrayLike, count: ArrayLike, reference: ArrayLike, confidence: float = 0.95
) -> tuple[Floats, Floats]:
    """E_U = (n/χ²_low − 1) s²/s²_ref and E_L = (1 − n/χ²_high) s²/s²_ref (eq. 4.24, 4.25)."""
    dof, share, tail = np.subtract(count, 1), _over(variance, reference), (1 - confidence) / 2
    return (dof / chdtri(dof, 1 - tail) - 1) * share, (1 - dof / chdtri(dof, tail)) * share


def samples_for_mean(std: ArrayLike, standard_uncertainty: ArrayLike) -> Floats:
    """n = (s/u)², rounded up (EquiMar eq. 9). With u = E x_ref/2 it is IIHR eq. 4.19."""
    return np.ceil(np.round(_over(std, standard_uncertainty) ** 2, 9))


def samples_for_variance(target: float, confidence: float = 0.95) -> int:
    """The least N at which E_U is within `target` of the variance itself, by bisection."""
    too_few, enough = 1, 1 << 62
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if variance_errors(1, middle, 1, confidence)[0] <= target:
            enough = middle
        else:
            too_few = middle
    return enough


def half_means(values: ArrayLike) -> tuple[float, float]:
    first, second = np.array_split(present(values, 2, "comparing halves"), 2)
    return float(first.mean()), float(second.mean())


def halves_error(first: float, second: float, reference: float) -> float:
    """How far the mean of either half lies from that of the whole, as a share of `reference`."""
    return float(_over(abs(first - second) / 2, reference))


def length_needed(length: float, half_width: float, wanted: float) -> float:
    """How long a steady record must be for the `wanted` half-width, which falls as 1/√length."""
    return length * float(_over(half_width, wanted)) ** 2


def _over(quantity: ArrayLike, reference: ArrayLike) -> Floats:
    if np.any(np.equal(reference, 0)):
        raise MethodError("An error cannot be a share of zero. Give another reference value.")
    return np.divide(quantity, np.abs(reference))
