"""The four-plot: run order, lag, histogram and normal probability (EquiMar §4.7)."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from reporting import display
from reporting.plots.history import Trace, mark_faults
from reporting.series import Series
from reporting.style import ACCENT, BAND, GREY, INK
from tankstats.four_plot import normal_scores
from tankstats.normality import class_count
from tankstats.series import Floats, Indices
from tankstats.thinning import extremes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_POINTS = 1500
_MOST_CLASSES = 60


def draw_four_plot(series: Series, located: Mapping[str, Indices], figure: "Figure") -> None:
    order, lag, histogram, probability = figure.subplots(2, 2).flat
    ordered = np.sort(series.values[np.isfinite(series.values)])
    Trace.of(series).plot(order)
    mark_faults(order, series, located)
    if any(at.size for at in located.values()):
        order.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0,
                     handletextpad=0, columnspacing=0.3)  # fmt: skip
    order.set_title("Run order")
    _lag(lag, series)
    _histogram(histogram, ordered, series.label)
    _probability(probability, ordered, series.label)


def _lag(axes: "Axes", series: Series) -> None:
    """An even choice of pairs, and those with the extremes, which show an outlier."""
    values = series.values
    even = np.arange(1, values.size, -(-values.size // _MOST_POINTS))
    at = np.union1d(even, extremes(values, 20))[1:]
    axes.plot(values[at - 1], values[at], ".", color=INK, markersize=2 if at.size > 50 else 5)
    previous = display.labelled("Previous sample", series.units)
    axes.set(title="Lag", xlabel=previous, ylabel=series.label)
    axes.locator_params(axis="x", nbins=5)


def _histogram(axes: "Axes", ordered: Floats, label: str) -> None:
    edges = _class_edges(ordered)
    counts, _ = np.histogram(ordered, edges)
    axes.stairs(counts, edges, fill=True, facecolor=BAND, edgecolor=GREY, linewidth=0.6)
    x, std = np.linspace(edges[0], edges[-1], 200), ordered.std(ddof=1)
    density = np.exp(-(((x - ordered.mean()) / std) ** 2) / 2) / (std * np.sqrt(2 * np.pi))
    expected = ordered.size * (edges[1] - edges[0]) * density
    axes.plot(x, expected, "--", color=ACCENT, label="Normal")
    axes.set(title="Histogram", xlabel=label, ylabel="Samples")
    axes.locator_params(axis="x", nbins=5)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, handlelength=1)


def _class_edges(ordered: Floats) -> Floats:
    """Each class holds equally many of a rounded channel's levels, or it would look like a comb."""
    steps, span = np.diff(ordered), ordered[-1] - ordered[0]
    width = span / min(class_count(ordered.size), _MOST_CLASSES)
    resolution = np.median(steps[steps > 0]) if np.mean(steps == 0) > 0.5 else width / 100
    width = resolution * np.ceil(width / resolution)
    return ordered[0] - resolution / 2 + width * np.arange(int((span + resolution / 2) / width) + 2)


def _probability(axes: "Axes", ordered: Floats, label: str) -> None:
    count = ordered.size
    tail = np.geomspace(1, count, 200).round().astype(np.intp) - 1
    ranks = np.unique([*tail, *(count - 1 - tail), *range(0, count, -(-count // 300))])
    scores = normal_scores(ranks, count)
    axes.plot(scores, ordered[ranks], ".", color=INK, markersize=2 if count > 50 else 5)
    ends = scores[[0, -1]]
    axes.plot(ends, ordered.mean() + ordered.std(ddof=1) * ends, "--", color=ACCENT)
    axes.set(title="Normal probability", xlabel="Normal quantile", ylabel=label)
