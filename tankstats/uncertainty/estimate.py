"""A value that remembers how each source of error moves it."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Kind = Literal["bias", "precision"]
Distribution = Literal["normal", "rectangular", "triangular"]
Key = TypeVar("Key")

TYPE_B: dict[str, tuple[float, Distribution]] = {
    "standard": (1.0, "normal"),
    "limit95": (2.0, "normal"),
    "rectangular": (math.sqrt(3), "rectangular"),
    "triangular": (math.sqrt(6), "triangular"),
}
"""For each way to state an error: what divides it to give u, and the distribution it implies."""


@dataclass(frozen=True)
class Source:
    """One cause of error. Sources with the same key are the same error, wherever they act."""

    key: str
    name: str = field(default="", compare=False)
    kind: Kind = field(default="bias", compare=False)
    evaluation: Literal["A", "B"] = field(default="B", compare=False)
    dof: float = field(default=math.inf, compare=False)
    distribution: Distribution = field(default="normal", compare=False)
    basis: str | None = field(default=None, compare=False)
    """Where its size comes from, such as a certificate."""


@dataclass(frozen=True)
class Estimate:
    """One value, or an array of them: samples, cycles, repeats or operating points."""

    value: Array
    errors: Mapping[Source, Array] = field(default_factory=dict)
    """The signed change for one standard uncertainty of each source.

    The last axis runs over the source's independent parts. Most have one; a calibration has one
    for each coefficient, and readings that were taken together one for each occasion.
    """
    sensitivities: Mapping[str, Array] = field(default_factory=dict)
    """The derivative by each input."""

    def variance(self, source: Source) -> Array:
        return np.sum(self.errors[source] ** 2, axis=-1)

    def scaled(self, factor: float, offset: float = 0.0) -> "Estimate":
        return linear_combination(self.value * factor + offset, [(factor, self)])

    def plus(self, errors: Iterable[tuple[Source, Array]]) -> "Estimate":
        """With these errors too."""
        joined = dict(self.errors)
        for source, error in errors:
            _add(joined, source, error)
        return Estimate(self.value, joined, self.sensitivities)

    def only(self, wanted: Callable[[Source], bool]) -> "Estimate":
        errors = {source: error for source, error in self.errors.items() if wanted(source)}
        return Estimate(self.value, errors, self.sensitivities)

    def at(self, places: slice | Array) -> "Estimate":
        """Some of the samples of a record."""
        errors = {s: error[places] if error.ndim > 1 else error for s, error in self.errors.items()}
        return Estimate(self.value[places], errors)

    def averaged(self) -> "Estimate":
        """The mean of the values. Each source acts on them all at once, so none averages out."""
        with np.errstate(invalid="ignore"):
            return Estimate(
                np.asarray(np.mean(self.value)),
                {s: e.reshape(-1, e.shape[-1]).mean(axis=0) for s, e in self.errors.items()},
                {name: np.asarray(np.mean(slope)) for name, slope in self.sensitivities.items()},
            )


def one_part(error: ArrayLike) -> Array:
    """The error of an ordinary source, in the shape that `Estimate.errors` holds."""
    return np.asarray(error, dtype=float)[..., np.newaxis]


def linear_combination(value: ArrayLike, terms: Iterable[tuple[ArrayLike, Estimate]]) -> Estimate:
    """`value`, whose error is Σ cᵢ δxᵢ over the pairs (cᵢ, xᵢ) in `terms`."""
    errors: dict[Source, Array] = {}
    sensitivities: dict[str, Array] = {}
    with np.errstate(invalid="ignore", over="ignore"):
        for weight, estimate in terms:
            for source, error in estimate.errors.items():
                _add(errors, source, one_part(weight) * error)
            for name, slope in estimate.sensitivities.items():
                _add(sensitivities, name, np.asarray(weight) * slope)
    return Estimate(np.asarray(value, dtype=float), errors, sensitivities)


def _add(totals: dict[Key, Array], key: Key, term: Array) -> None:
    totals[key] = totals[key] + term if key in totals else term
