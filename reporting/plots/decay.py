"""A free decay with its peaks, and the rate of decay against amplitude."""

from typing import TYPE_CHECKING

import numpy as np

from reporting import display
from reporting.plots.history import Trace
from reporting.series import Series
from reporting.style import ACCENT, GREY, INK, legend_above
from tankstats.decay import Decay

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_peaks(series: Series, decay: Decay, figure: "Figure") -> None:
    axes = figure.subplots()
    Trace.of(series).plot(axes)
    axes.axhline(decay.equilibrium, color=GREY, linestyle="--", label="Equilibrium")
    axes.plot(decay.times, decay.peaks, "o", color=ACCENT, markersize=2.5, label="Peaks used")
    legend_above(axes)


def draw_rates(series: Series, decay: Decay, figure: "Figure") -> None:
    axes, amplitudes = figure.subplots(), np.array([0, decay.amplitudes.max()])
    axes.plot(decay.amplitudes, decay.rates, "o", color=INK, markersize=3, label="Half cycles")
    axes.plot(amplitudes, decay.rate_at(amplitudes), "--", color=ACCENT, label="Fitted damping")
    axes.update_datalim([(0, 0), (0, 1.2 * decay.rates.max())])
    axes.set_xlim(left=0)
    axes.set_xlabel(display.labelled("Amplitude", series.units))
    axes.set_ylabel(f"Rate of decay (1/{'s' if series.has_time else 'sample'})")
    legend_above(axes)
