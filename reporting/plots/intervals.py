"""The means and variances of the intervals that the run and trend tests judge (IIHR Fig. 4-4)."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from reporting import display
from reporting.plots.history import label_time
from reporting.series import Series
from reporting.signals import wording
from reporting.style import ACCENT, INK, legend_above
from tankstats.series import Floats
from tankstats.stationarity import Stationarity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMED = 12


def draw_intervals(series: Series, result: Stationarity, figure: "Figure") -> None:
    middles = [part[part.size // 2] for part in np.array_split(series.seconds, result.means.size)]
    upper, lower = figure.subplots(2, sharex=True)
    for axes, sequence in (upper, result.means), (lower, result.variances):
        axes.plot(middles, sequence, "o-", color=INK, label="Interval")
        axes.axhline(sequence.mean(), color=ACCENT, linestyle="--", label="Mean of the intervals")
    upper.set_ylabel(display.labelled("Mean", series.units))
    lower.set_ylabel(wording.named("Variance", wording.squared(series.units)))
    label_time(lower, series.has_time)
    upper.set_title(series.name)
    legend_above(upper)
    figure.align_ylabels()


def draw_intervals_of_runs(means: Mapping[str, Floats], label: str, figure: "Figure") -> None:
    axes = figure.subplots()
    lines = [axes.plot(np.arange(1, own.size + 1), own)[0] for own in means.values()]
    axes.set(xlabel="Interval", ylabel=label)
    axes.locator_params(axis="x", integer=True)
    if len(means) <= _MOST_NAMED:
        figure.legend(lines, list(means), loc="outside upper center", ncols=4)
