"""Calibration curves by least squares, and the uncertainty that they pass on (GUM H.3)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial, polynomial
from numpy.typing import ArrayLike, NDArray

from tankstats.errors import MethodError

MAX_DEGREE = 6


@dataclass(frozen=True)
class PolynomialFit:
    """y = Σ bⱼ xʲ. It is evaluated about the middle of its range, where rounding does no harm."""

    coefficients: NDArray[np.float64]
    """The bⱼ, in rising powers."""
    covariance: NDArray[np.float64]
    """Of the coefficients: SEE² (XᵀX)⁻¹."""
    standard_error: float
    """The standard error of estimate, SEE = √(Σ residual² / dof)."""
    dof: int
    residuals: NDArray[np.float64]
    """Observed less fitted, in the order of the points."""
    r_squared: float
    x_range: tuple[float, float]
    _scaled_coefficients: NDArray[np.float64]
    _scaled_covariance_root: NDArray[np.float64]

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def design(self, x: ArrayLike) -> NDArray[np.float64]:
        """The columns that the curve is a sum of, at `x`."""
        return np.asarray(polynomial.polyvander(_scaled(x, self.x_range), self.degree), dtype=float)

    def __call__(self, x: ArrayLike) -> NDArray[np.float64]:
        return np.asarray(polynomial.polyval(_scaled(x, self.x_range), self._scaled_coefficients))

    def uncertainty(self, x: ArrayLike) -> NDArray[np.float64]:
        """The standard uncertainty of the curve at `x`: u² = gᵀ C g, with g = (1, x, x², …)."""
        errors = polynomial.polyval(_scaled(x, self.x_range), self._scaled_covariance_root)
        return np.sqrt(np.sum(errors**2, axis=0))


def fit_polynomial(x: ArrayLike, y: ArrayLike, degree: int) -> PolynomialFit:
    """Ordinary least squares, for errors in y that are independent and of one size."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    _check_points(x, y, degree)
    x_range = float(x.min()), float(x.max())
    design = polynomial.polyvander(_scaled(x, x_range), degree)
    orthogonal, triangle = np.linalg.qr(design)
    scaled = np.linalg.solve(triangle, orthogonal.T @ y)
    residuals = y - design @ scaled
    dof = len(x) - degree - 1
    standard_error = float(np.sqrt(residuals @ residuals / dof))
    root = standard_error * np.linalg.inv(triangle)
    unscale = _to_powers_of_x(x_range, degree)
    return PolynomialFit(
        coefficients=unscale @ scaled,
        covariance=(unscale @ root) @ (unscale @ root).T,
        standard_error=standard_error,
        dof=dof,
        residuals=residuals,
        r_squared=float(1 - residuals @ residuals / np.sum((y - y.mean()) ** 2)),
        x_range=x_range,
        _scaled_coefficients=scaled,
        _scaled_covariance_root=root,
    )


def curve_errors(covariance: ArrayLike, x: ArrayLike) -> NDArray[np.float64]:
    """From its coefficients' covariance, a curve's independent errors at `x`, a column each."""
    matrix = np.asarray(covariance, dtype=float)
    sizes = np.sqrt(np.diag(matrix))
    divisors = np.where(sizes > 0, sizes, 1.0)
    variances, axes = np.linalg.eigh(matrix / np.outer(divisors, divisors))
    root = sizes[:, np.newaxis] * axes * np.sqrt(np.maximum(variances, 0))
    return polynomial.polyvander(np.asarray(x, dtype=float), len(matrix) - 1) @ root


def _check_points(x: NDArray[np.float64], y: NDArray[np.float64], degree: int) -> None:
    if not 1 <= degree <= MAX_DEGREE:
        raise MethodError(f"The degree is {degree}. Choose one from 1 to {MAX_DEGREE}.")
    if x.ndim != 1 or x.shape != y.shape:
        raise MethodError(f"There are {x.size} values of x and {y.size} of y. They must pair up.")
    if (missing := np.flatnonzero(~np.isfinite(x) | ~np.isfinite(y))).size:
        raise MethodError(f"Point {missing[0] + 1} lacks a value. Complete it or remove it.")
    if len(x) < degree + 2 or len(np.unique(x)) <= degree:
        raise MethodError(
            f"A curve of degree {degree} and its uncertainty need {degree + 2} points at "
            f"{degree + 1} different values of x; there are {len(x)} at {len(np.unique(x))}."
        )
    if np.ptp(y) == 0:
        raise MethodError("y is the same at every point, so there is nothing to calibrate.")


def _scaled(x: ArrayLike, x_range: tuple[float, float]) -> NDArray[np.float64]:
    low, high = x_range
    return (np.asarray(x, dtype=float) - (low + high) / 2) / ((high - low) / 2)


def _to_powers_of_x(x_range: tuple[float, float], degree: int) -> NDArray[np.float64]:
    """The matrix that turns coefficients of the scaled variable into coefficients of x."""
    low, high = x_range
    scaled = Polynomial([-(low + high) / (high - low), 2 / (high - low)])
    return np.column_stack(
        [np.pad((scaled**power).coef, (0, degree - power)) for power in range(degree + 1)]
    )
