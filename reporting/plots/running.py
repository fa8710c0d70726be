"""The running mean and deviation with their bands, and the convergence error (IIHR Fig. 4-6)."""

from typing import TYPE_CHECKING

import numpy as np

from reporting import display
from reporting.series import Series
from reporting.style import ACCENT, BAND, GREY, INK, legend_above
from tankstats import convergence
from tankstats.convergence import NORMAL_FACTOR, TCHEBYCHEFF_FACTOR, Running
from tankstats.series import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SETTLING_SHARE = 0.05


def draw_running(
    series: Series,
    running: Running,
    headline: tuple[float, float],
    confidence: float,
    figure: "Figure",
) -> None:
    """`headline` is the mean and its half-width, allowing for correlation."""
    upper, lower = figure.subplots(2, sharex=True)
    _mean(upper, running, *headline)
    _deviation(lower, running, confidence)
    upper.set_ylabel(display.labelled("Running mean", series.units))
    lower.set(xlabel="Samples", ylabel=display.labelled("Running deviation", series.units))
    figure.align_ylabels()


def draw_errors(running: Running, reference: float, headline: float, figure: "Figure") -> None:
    """`headline` is the half-width that allows for correlation."""
    axes, varied = figure.subplots(), running.stds > 0
    counts, stds = running.counts[varied], running.stds[varied]
    for factor, dashes in (TCHEBYCHEFF_FACTOR, ":"), (NORMAL_FACTOR, "-"):
        errors = 100 * convergence.convergence_error(stds, counts, reference, factor)
        axes.plot(counts, errors, dashes, color=INK, label=f"c = {factor:g}")
    if share := 100 * headline / abs(reference):
        axes.plot(counts[-1], share, "D", color=ACCENT, label="Allowing for correlation")
    axes.set(xlabel="Samples", ylabel="Error of the mean (%)", yscale="log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    legend_above(axes)


def _mean(axes: "Axes", running: Running, mean: float, half_width: float) -> None:
    counts, means = running.counts, running.means
    error = running.stds / np.sqrt(counts)
    low, high = means - TCHEBYCHEFF_FACTOR * error, means + TCHEBYCHEFF_FACTOR * error
    reach = NORMAL_FACTOR * error
    axes.fill_between(counts, means - reach, means + reach, color=BAND, label="± 2 s/√N")
    axes.plot(counts, low, ":", color=GREY, label="± 4.5 s/√N")
    axes.plot(counts, high, ":", color=GREY)
    axes.plot(counts, means, "-", color=INK)
    label = "Allowing for correlation"
    axes.errorbar(counts[-1], mean, half_width, fmt="D", color=ACCENT, capsize=3, label=label)
    _fit_limits(axes, np.minimum(low, mean - half_width), np.maximum(high, mean + half_width))
    legend_above(axes)


def _deviation(axes: "Axes", running: Running, confidence: float) -> None:
    above, below = convergence.variance_errors(1, running.counts, 1, confidence)
    low, high = running.stds * np.sqrt(1 - below), running.stds * np.sqrt(1 + above)
    axes.fill_between(running.counts, low, high, color=BAND, label="χ² band")
    axes.plot(running.counts, running.stds, "-", color=INK)
    _fit_limits(axes, low, high)
    legend_above(axes)


def _fit_limits(axes: "Axes", low: Floats, high: Floats) -> None:
    """The first few samples swing so widely that they would flatten all the rest."""
    settled = max(2, int(_SETTLING_SHARE * low.size))
    bottom, top = low[settled:].min(), high[settled:].max()
    axes.set_ylim(bottom - 0.1 * (top - bottom), top + 0.1 * (top - bottom))
