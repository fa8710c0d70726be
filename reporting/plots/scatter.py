"""The scatter diagram with counts (Mathewson, figure 10), and the matrix of scatter plots."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from reporting.climate.pool import Pool
from reporting.climate.words import coefficient
from reporting.style import ACCENT, GREY, INK
from tankstats.scatter import Matrix, ScatterDiagram
from tankstats.series import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELLED_CELLS = 26
_MOST_TICKS = 17
_MOST_POINTS = 1500


def draw_diagram(figure: "Figure", diagram: ScatterDiagram, x_label: str, y_label: str) -> None:
    x, y, line, cell = diagram.x_limits, diagram.y_limits, diagram.line, diagram.most_probable
    axes = figure.subplots()
    _draw_cells(axes, diagram)
    fitted = line.intercept + line.slope * x[[0, -1]]
    label = f"Least-squares line, r = {coefficient(line.r)}"
    axes.plot(x[[0, -1]], fitted, color=ACCENT, linestyle="--", linewidth=0.8, label=label)
    corners = np.array(cell.x)[[0, 1, 1, 0, 0]], np.array(cell.y)[[0, 0, 1, 1, 0]]
    axes.fill(*corners, fill=False, edgecolor="black", linewidth=1.2, label="Most probable cell")
    widest = max(len(f"{limit:.12g}") for limit in x)
    axes.set_xticks(x[:: -(-len(x) // min(_MOST_TICKS, 70 // (widest + 1)))])
    axes.set_yticks(y[:: -(-len(y) // _MOST_TICKS)])
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), xlabel=x_label, ylabel=y_label)
    figure.legend(loc="outside upper right", ncols=2)


def _draw_cells(axes: "Axes", diagram: ScatterDiagram) -> None:
    """Shades stay pale enough for black figures. Cells too small for a figure have only shade."""
    x, y, counts = diagram.x_limits, diagram.y_limits, diagram.counts
    labelled = max(counts.shape) <= _MOST_LABELLED_CELLS
    shade = np.ma.masked_equal(np.sqrt(counts.T / counts.max()), 0)
    extent = (x[0], x[-1], y[0], y[-1])
    axes.imshow(
        shade,
        cmap="Blues",
        vmin=-0.2,
        vmax=2.2 if labelled else 1,
        extent=extent,
        origin="lower",
        aspect="auto",
        interpolation="none",
    )
    if not labelled:
        return
    size = min(7, 600 / counts.shape[0] / len(str(counts.max())))
    for i, j in zip(*np.nonzero(counts), strict=True):
        middle = (x[i] + x[i + 1]) / 2, (y[j] + y[j + 1]) / 2
        axes.text(*middle, str(counts[i, j]), ha="center", va="center_baseline", fontsize=size)


def draw_matrix(figure: "Figure", pools: Sequence[Pool], matrix: Matrix) -> None:
    """One set of axes, with each pair scaled into a unit square of it."""
    k, total = len(pools), len(pools[0].values)
    rows = np.random.default_rng(0).choice(total, min(total, _MOST_POINTS), replace=False)
    scaled = [_in_unit_range(pool.values[rows]) for pool in pools]
    size, dot = min(8, 56 / k), np.clip(50 / np.sqrt(k * len(rows) / 4), 1.2, 4)
    axes = figure.subplots()
    for i, j in np.ndindex(k, k):
        r = matrix[i][j]
        if i == j:
            name = textwrap.fill(pools[i].label, 14, max_lines=4, placeholder="…")
            axes.text(j + 0.5, i + 0.5, name, ha="center", va="center", fontsize=size)
        elif i < j:
            weight = "bold" if abs(r or 0) >= 0.8 else "normal"
            axes.text(j + 0.5, i + 0.5, coefficient(r), ha="center", va="center", weight=weight)
        else:
            dots = j + scaled[j], i + 1 - scaled[i]
            axes.plot(*dots, ".", color=INK, markersize=dot, markeredgewidth=0, rasterized=True)
    axes.set(xlim=(0, k), ylim=(k, 0), xticks=range(k + 1), yticks=range(k + 1))
    axes.tick_params(length=0, labelbottom=False, labelleft=False)
    axes.grid(color=GREY, linewidth=0.4)
    axes.spines[:].set_visible(True)


def _in_unit_range(values: Floats) -> Floats:
    present = values[np.isfinite(values)]
    if not present.size or np.ptp(present) == 0:
        return np.where(np.isfinite(values), 0.5, np.nan)
    return 0.06 + 0.88 * (values - present.min()) / np.ptp(present)
