"""A calibration curve with its points, and how it is tabulated."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from formats.facts import UNKNOWN
from formats.recording import Channel
from reporting import display
from reporting.outcome import Column, Table
from reporting.reduction.tables import part_name
from tankstats.calibration import PolynomialFit, fit_polynomial
from tankstats.drift import Drift, find_drift
from tankstats.uncertainty.budget import coverage_factor
from tankstats.uncertainty.estimate import Array


@dataclass(frozen=True)
class Variable:
    name: str
    units: str | None
    values: Array

    @classmethod
    def of(cls, column: Channel) -> Self:
        units = None if column.units == UNKNOWN else column.units
        return cls(column.original_name or column.name, units, np.asarray(column.values[:], float))

    @property
    def label(self) -> str:
        return display.labelled(self.name, self.units)


@dataclass(frozen=True)
class Curve:
    x: Variable
    y: Variable
    degree: int
    confidence: float
    name: str = ""
    """Its id, if it belongs to a campaign."""

    @cached_property
    def fit(self) -> PolynomialFit:
        return fit_polynomial(self.x.values, self.y.values, self.degree)

    @cached_property
    def drift(self) -> Drift | None:
        """The points are taken to be listed in the order in which they were measured."""
        order = np.arange(self.x.values.size)
        return find_drift(self.y.values, self.fit.design(self.x.values), order)

    def expanded(self, x: Array) -> Array:
        return coverage_factor(self.fit.dof, self.confidence) * self.fit.uncertainty(x)

    @property
    def of_name(self) -> str:
        return f" of {self.name}" if self.name else ""

    def part(self, kind: str) -> str:
        """The name of one of its tables or figures."""
        return part_name(kind, self.name) if self.name else kind

    def values(self, at: Array) -> dict[str, Any]:
        fit = self.fit
        return {
            "x": self.x.name,
            "x_units": self.x.units,
            "y": self.y.name,
            "y_units": self.y.units,
            "degree": self.degree,
            "n": self.x.values.size,
            "dof": fit.dof,
            "coefficients": fit.coefficients,
            "u_coefficients": np.sqrt(np.diag(fit.covariance)),
            "covariance": fit.covariance,
            "standard_error": fit.standard_error,
            "r_squared": fit.r_squared,
            "x_range": fit.x_range,
            "residuals": fit.residuals,
            "drift": self.drift,
            "at": [dict(zip(("x", "y", "u", "U"), row, strict=True)) for row in self._at(at)],
        }

    def _at(self, x: Array) -> list[list[float]]:
        return np.column_stack([x, self.fit(x), self.fit.uncertainty(x), self.expanded(x)]).tolist()

    def tables(self, at: Array) -> list[Table]:
        """The curve is tabulated at `at`, or else across its range."""
        fit, x, y = self.fit, self.x, self.y
        errors = np.sqrt(np.diag(fit.covariance))
        coefficients = Table(
            self.part("coefficients"),
            f"Coefficients{self.of_name} for {y.label} as a polynomial in {x.label}, from "
            f"{x.values.size} points. The standard error of estimate is "
            f"{display.quantity(fit.standard_error, y.units, 3)}.",
            (Column("Power"), Column("Coefficient", digits=7), Column("u", digits=3)),
            [(power, fit.coefficients[power], errors[power]) for power in range(self.degree + 1)],
        )
        curve = Table(
            self.part("curve"),
            f"The curve{self.of_name}, with its standard uncertainty and U at "
            f"{100 * self.confidence:g} % on {fit.dof} degrees of freedom.",
            (
                Column(x.name, x.units, 6),
                Column(y.name, y.units, 6),
                Column("u", y.units, 2),
                Column("U", y.units, 2),
            ),
            self._at(at if at.size else np.linspace(*fit.x_range, 5)),
        )
        return [coefficients, curve]
