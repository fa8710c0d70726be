"""The scatter diagram of two quantities (Mathewson, figure 10), and the correlation of many."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tankstats.distributions.classes import round_limits, round_width
from tankstats.errors import MethodError
from tankstats.series import Floats

FEWEST_PAIRS = 4
MOST_CELLS_A_SIDE = 20

Matrix = list[list[float | None]]


@dataclass(frozen=True)
class Line:
    """y = intercept + slope · x, by least squares in y."""

    slope: float
    intercept: float
    r: float
    """Pearson's correlation coefficient."""
    residual_std: float
    """With divisor N − 2."""


@dataclass(frozen=True)
class ScatterCell:
    x: tuple[float, float]
    y: tuple[float, float]
    count: int


@dataclass(frozen=True)
class ScatterDiagram:
    n: int
    x_limits: Floats
    y_limits: Floats
    counts: NDArray[np.int64]
    """A row for each class of x. A cell includes its lower limits, and not its upper ones."""
    line: Line

    @property
    def most_probable(self) -> ScatterCell:
        """Of equally full cells, that of the lowest x, then y."""
        i, j = np.unravel_index(self.counts.argmax(), self.counts.shape)
        x, y = self.x_limits[i : i + 2].tolist(), self.y_limits[j : j + 2].tolist()
        return ScatterCell((x[0], x[1]), (y[0], y[1]), int(self.counts[i, j]))


def scatter_diagram(
    x: ArrayLike,
    y: ArrayLike,
    x_width: float | None = None,
    y_width: float | None = None,
    names: tuple[str, str] = ("x", "y"),
) -> ScatterDiagram:
    """Over the pairs where both have a value. Cells have a round size unless one is given."""
    x, y = _complete_pairs(x, y)
    if fault := _fault(x, y, names):
        raise MethodError(fault)
    x_limits, y_limits = _limits(x, x_width), _limits(y, y_width)
    shape = len(x_limits) - 1, len(y_limits) - 1
    column = np.searchsorted(x_limits, x, side="right") - 1
    row = np.searchsorted(y_limits, y, side="right") - 1
    counts = np.bincount(column * shape[1] + row, minlength=shape[0] * shape[1]).reshape(shape)
    return ScatterDiagram(len(x), x_limits, y_limits, counts, _line(x, y))


def correlation_matrix(columns: Sequence[Floats]) -> Matrix:
    """r of each two columns, over the rows where both have a value; None where there is no r."""
    matrix: Matrix = [[None] * len(columns) for _ in columns]
    for index, column in enumerate(columns):
        matrix[index][index] = None if _fault(*_complete_pairs(column, column)) else 1.0
    for i, j in combinations(range(len(columns)), 2):
        x, y = _complete_pairs(columns[i], columns[j])
        matrix[i][j] = matrix[j][i] = None if _fault(x, y) else _line(x, y).r
    return matrix


def _complete_pairs(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if x.shape != y.shape:
        raise MethodError(f"There are {x.size} values of x and {y.size} of y. They must pair up.")
    both = np.isfinite(x) & np.isfinite(y)
    return (x, y) if both.all() else (x[both], y[both])


def _fault(x: Floats, y: Floats, names: tuple[str, str] = ("x", "y")) -> str | None:
    if len(x) < FEWEST_PAIRS:
        return (
            f"A correlation needs at least {FEWEST_PAIRS} pairs of values, and there are "
            f"{len(x)}. Give a longer record."
        )
    for name, values in zip(names, (x, y), strict=True):
        if np.ptp(values) == 0:
            return f"{name} is constant at {values[0]:g}, so it has no correlation. Choose another."
    return None


def _limits(values: Floats, width: float | None) -> Floats:
    low, high = float(values.min()), float(values.max())
    cells = min(max(round(len(values) ** 0.5), 10), MOST_CELLS_A_SIDE)
    return round_limits(low, high, width or round_width(high - low, cells))


def _line(x: Floats, y: Floats) -> Line:
    dx, dy = x - x.mean(), y - y.mean()
    xx, xy, yy = dx @ dx, dx @ dy, dy @ dy
    slope = float(xy / xx)
    residuals = dy - slope * dx
    return Line(
        slope=slope,
        intercept=float(y.mean() - slope * x.mean()),
        r=float(np.clip(xy / np.sqrt(xx) / np.sqrt(yy), -1, 1)),
        residual_std=float(np.sqrt(residuals @ residuals / (len(x) - 2))),
    )
