"""A Fourier series against the samples, and its amplitudes."""

from typing import TYPE_CHECKING

import numpy as np

from reporting import display
from reporting.plots.history import BUCKETS, label_time
from reporting.series import Series
from reporting.style import ACCENT, BAND, GREY, INK, PALE_GREY, WIDTH_INCHES, legend_above
from tankstats.cycles import Cycles
from tankstats.fourier import FourierSeries
from tankstats.thinning import extremes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_POINTS = 2000


def draw_fit(series: Series, fit: FourierSeries, figure: "Figure") -> None:
    """The samples are chosen at random, since an even stride could fall on one phase."""
    folded, bars = figure.subplots(1, 2, width_ratios=[3, 2])
    count = series.values.size
    shown = np.random.default_rng(0).choice(count, min(count, _MOST_POINTS), replace=False)
    angles = 360 * (fit.frequency * series.seconds[shown] % 1)
    folded.plot(angles, series.values[shown], ".", color=PALE_GREY, markersize=2, label="Samples")
    turn = np.linspace(0, 1, 361)
    folded.plot(360 * turn, fit(turn / fit.frequency), "-", color=INK, label="Fourier series")
    folded.set(xlabel="ωt (°)", ylabel=series.label, xticks=range(0, 361, 90), xlim=(0, 360))
    legend_above(folded)
    drawn = bars.bar(range(1, fit.order + 1), fit.amplitudes, color=BAND, edgecolor=GREY)
    if fit.order <= 6:
        turned = 90 if figure.get_figwidth() < WIDTH_INCHES else 0
        bars.bar_label(drawn, fmt="{:.2g}", fontsize=6, rotation=turned, padding=1)
        bars.margins(y=0.1)
    bars.set(xlabel="Harmonic", ylabel=display.labelled("Amplitude", series.units))
    bars.locator_params(axis="x", integer=True, min_n_ticks=1)


def draw_cycles(series: Series, fit: FourierSeries, cycles: Cycles, figure: "Figure") -> None:
    axes, kept = figure.subplots(), extremes(cycles.amplitudes, BUCKETS // 2)
    middles, marker = cycles.starts[kept] + 0.5 / fit.frequency, "o" if kept.size < 100 else ""
    axes.plot(middles, cycles.amplitudes[kept], "-", marker=marker, color=INK, label="Each cycle")
    axes.axhline(fit.amplitudes[0], color=ACCENT, linestyle="--", label="Whole window")
    axes.set_ylabel(display.labelled("First harmonic", series.units))
    label_time(axes, series.has_time)
    legend_above(axes)
