"""The waves of a record: where the highest is, and how heights and periods are spread."""

from typing import TYPE_CHECKING

import numpy as np

from reporting import display
from reporting.plots.history import Trace
from reporting.series import Series
from reporting.signals import wording
from reporting.style import ACCENT, BAND, GREY, INK, legend_above
from tankstats.series import Floats
from tankstats.waves import Waves

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_POINTS = 2000
_NEIGHBOURS = 5


def draw_record(series: Series, waves: Waves, figure: "Figure") -> None:
    """All of it, and the waves around the highest."""
    whole, detail = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    highest, mean = waves.heights.argmax(), np.mean(series.values, where=np.isfinite(series.values))
    start, end = waves.starts[highest], waves.starts[highest] + waves.periods[highest]
    trace, reach = Trace.of(series), _NEIGHBOURS * waves.mean_period
    trace.plot(whole)
    whole.plot((start + end) / 2, mean + waves.crests[highest], "v", color=ACCENT)
    near = np.flatnonzero((series.seconds >= start - reach) & (series.seconds <= end + reach))
    near = near[:: -(-near.size // _MOST_POINTS)]
    detail.locator_params(axis="x", nbins=4)
    detail.axvspan(start, end, color=BAND, label="Highest wave")
    detail.axhline(mean, color=GREY, linestyle="--", linewidth=0.6, label="Mean")
    Trace(series.seconds[near], series.values[near], "", series.has_time).plot(detail)
    legend_above(detail)


def draw_heights(series: Series, waves: Waves, figure: "Figure") -> None:
    joint, exceedance = figure.subplots(1, 2)
    heights, label = waves.heights, display.labelled("Wave height", series.units)
    by_height = np.argsort(-heights)
    stride = -(-waves.count // _MOST_POINTS)
    shown = np.union1d(by_height[:100], by_height[::stride])
    joint.plot(waves.periods[shown], heights[shown], ".", color=INK, markersize=3)
    joint.set(xlabel=f"Wave period ({wording.time_units(series)})", ylabel=label)
    joint.update_datalim([(0, 0), (1.1 * waves.periods.max(), 1.05 * heights.max())])
    joint.set(xlim=(0, None), ylim=(0, None))
    _exceedance(exceedance, heights[by_height], label)


def _exceedance(axes: "Axes", falling: Floats, label: str) -> None:
    ranks = np.unique(np.geomspace(1, falling.size, 400).round().astype(np.intp))
    axes.plot(falling[ranks - 1], ranks / falling.size, ".", color=INK, markersize=3, label="Waves")
    heights = np.linspace(0, 1.1 * falling[0], 100)
    rayleigh = np.exp(-(heights**2) / np.mean(falling**2))
    axes.plot(heights, rayleigh, "--", color=ACCENT, label="Rayleigh")
    axes.set(xlabel=label, ylabel="Share of waves as high or higher", yscale="log")
    axes.set_ylim(min(0.5 / falling.size, 0.09), 1.2)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    legend_above(axes)
