"""How the error of a climate's mean falls with the years, and the yearly means themselves."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from reporting.climate.years import is_used
from reporting.signals.wording import level
from reporting.style import BAND, GREY, INK
from tankstats.duration import Year, half_width, observations_needed, years_needed

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Sampling:
    variation: float
    """The standard deviation of one observation, over the mean."""
    days: float
    """Between independent observations."""


def draw_error(
    figure: "Figure", curves: Mapping[str, Sampling], tolerance: float, confidence: float
) -> None:
    axes = figure.subplots()
    needs = [observations_needed(1, c.variation, tolerance, confidence) for c in curves.values()]
    last = 1.5 * max(years_needed(n, c.days) for n, c in zip(needs, curves.values(), strict=True))
    for (name, curve), needed in zip(curves.items(), needs, strict=True):
        most = max(math.ceil(last / years_needed(1, curve.days)), 3)
        counts = np.unique(np.geomspace(2, most, 120).round()).astype(int).tolist()
        errors = [100 * half_width(curve.variation, n, confidence) for n in counts]
        (line,) = axes.plot([years_needed(n, curve.days) for n in counts], errors, label=name)
        reached = 100 * half_width(curve.variation, needed, confidence)
        axes.plot(years_needed(needed, curve.days), reached, "o", color=line.get_color())
    axes.axhspan(
        0, 100 * tolerance, color=BAND, alpha=0.6, lw=0, label=f"Within {level(tolerance)}"
    )
    axes.set(xlim=(0, last), ylim=(0, 300 * tolerance), xlabel="Duration of observation (years)")
    axes.set_ylabel("Error of the mean (%)")
    axes.legend(loc="upper right")


def draw_years(
    figure: "Figure", years: Sequence[Year], mean: float, tolerance: float, label: str
) -> None:
    axes = figure.subplots()
    limits = mean * (1 - tolerance), mean * (1 + tolerance)
    axes.axhspan(*limits, color=BAND, alpha=0.6, lw=0, label=f"±{level(tolerance)}")
    axes.axhline(mean, color=GREY, linestyle="-", linewidth=0.8, label="Mean of the years")
    for used, name, face in ((True, "Yearly mean", INK), (False, "Left out", "white")):
        if points := [(year.year, year.mean) for year in years if is_used(year) == used]:
            axes.plot(*np.transpose(points), "o", color=INK, markerfacecolor=face, label=name)
    first, last = years[0].year, years[-1].year
    axes.set_xticks(range(first, last + 1, (last - first) // 12 + 1))
    axes.margins(y=0.2)
    axes.set(xlabel="Year", ylabel=label)
    figure.legend(loc="outside right upper")
