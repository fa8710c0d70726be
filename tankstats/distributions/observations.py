"""What a distribution is fitted to: values with their counts, from a sample or a histogram."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from tankstats.errors import MethodError
from tankstats.series import Floats

FEWEST_VALUES = 5
FEWEST_DISTINCT = 3


@dataclass(frozen=True)
class Observations:
    values: Floats
    """Rising: the distinct values of a sample, or the middles of a histogram's classes."""
    counts: Floats
    limits: Floats | None = None
    """A histogram's class limits, one more than its classes; None for a sample."""

    @cached_property
    def cumulative(self) -> Floats:
        """Zero, then the count up to and including each value."""
        return np.concatenate([[0.0], np.cumsum(self.counts)])

    @property
    def n(self) -> int:
        return round(self.cumulative[-1])

    @cached_property
    def mean(self) -> float:
        return self.average(self.values)

    @cached_property
    def std(self) -> float:
        """With divisor N − 1."""
        return float(np.sqrt(self.average((self.values - self.mean) ** 2) * self.n / (self.n - 1)))

    @property
    def span(self) -> tuple[float, float]:
        ends = self.values if self.limits is None else self.limits
        return float(ends[0]), float(ends[-1])

    def average(self, of_values: Floats) -> float:
        """The mean over all observations of something given for each of `values`."""
        return float(np.einsum("i,i", self.counts, of_values) / self.n)

    def above(self, threshold: float) -> Self:
        first = np.searchsorted(self.values, threshold, side="right")
        limits = None if self.limits is None else self.limits[first:]
        return type(self)(self.values[first:], self.counts[first:], limits)

    def quantile(self, probability: ArrayLike) -> Floats:
        """The smallest x with at least this share of the observations at or below it."""
        wanted = np.asarray(probability, dtype=float) * self.n
        index = np.searchsorted(self.cumulative[1:], wanted * (1 - 1e-12))
        if self.limits is None:
            return self.values[index]
        into_class = (wanted - self.cumulative[index]) / self.counts[index]
        return self.limits[index] + into_class * np.diff(self.limits)[index]


def of_sample(sample: ArrayLike) -> Observations:
    """The finite values of `sample`. Their order plays no part in a distribution."""
    sample = np.asarray(sample, dtype=float)
    values, counts = np.unique(sample[np.isfinite(sample)], return_counts=True)
    return checked(Observations(values, counts.astype(float)))


def of_histogram(lower: ArrayLike, upper: ArrayLike, counts: ArrayLike) -> Observations:
    """Classes in any order and of any width. A gap between two of them is an empty class."""
    lower, upper, counts = (np.asarray(each, dtype=float) for each in (lower, upper, counts))
    _check_classes(lower, upper, counts)
    order = np.argsort(lower)
    lower, upper, counts = lower[order], upper[order], counts[order]
    step = (lower[1:] - upper[:-1]) / (upper - lower)[:-1]
    if (overlaps := np.flatnonzero(step < -1e-6)).size:
        first, second = sorted(order[overlaps[0] : overlaps[0] + 2] + 1)
        raise MethodError(f"Classes {first} and {second} overlap. Correct their limits.")
    limits = np.sort(np.concatenate([lower, upper[:-1][step > 1e-6], upper[-1:]]))
    filled = np.zeros(len(limits) - 1)
    filled[np.searchsorted(limits, lower)] = counts
    return checked(in_classes(limits, filled))


def in_classes(limits: Floats, counts: Floats) -> Observations:
    """A histogram of adjoining classes, less the empty ones at its ends."""
    occupied = np.flatnonzero(counts)
    first, last = (occupied[0], occupied[-1] + 1) if occupied.size else (0, 0)
    limits = limits[first : last + 1]
    return Observations((limits[:-1] + limits[1:]) / 2, counts[first:last], limits)


def checked(observations: Observations, which: str = "values") -> Observations:
    """`observations`, if there are enough of them to have a shape."""
    if observations.n < FEWEST_VALUES:
        raise MethodError(
            f"A distribution needs at least {FEWEST_VALUES} {which}, and there are "
            f"{observations.n}. Give a longer record."
        )
    distinct = observations.values[observations.counts > 0]
    if len(distinct) >= FEWEST_DISTINCT:
        return observations
    if observations.limits is not None:
        raise MethodError(
            f"The {which} fill fewer than {FEWEST_DISTINCT} classes. Use narrower classes."
        )
    state = "constant at " if len(distinct) == 1 else "all either "
    levels = " or ".join(f"{value:g}" for value in distinct)
    raise MethodError(f"The {which} are {state}{levels}, so there is no distribution to fit.")


def _check_classes(lower: Floats, upper: Floats, counts: Floats) -> None:
    if not (lower.ndim == 1 and lower.shape == upper.shape == counts.shape):
        raise MethodError("Each class needs a lower limit, an upper limit and a count.")
    faults = {
        "lacks a limit or its count. Give an open class a limit, and an empty one the count 0": (
            ~(np.isfinite(lower) & np.isfinite(upper) & np.isfinite(counts))
        ),
        "does not end above its lower limit. Correct its limits": upper <= lower,
        "has a count that is negative or not whole. Give numbers of observations, not shares": (
            (counts < 0) | (counts != np.round(counts))
        ),
    }
    for fault, where in faults.items():
        if where.any():
            raise MethodError(f"Class {where.argmax() + 1} {fault}.")
