"""Probability paper with Kolmogorov's band (Mathewson, figures 5 and 9a)."""

import math
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr, ndtri

from reporting.climate.fit_tables import heading
from reporting.climate.subject import Subject
from reporting.plots.densities import fits_to_draw
from reporting.signals.wording import level
from reporting.style import BAND, GREY
from tankstats.distributions.kolmogorov import band
from tankstats.distributions.observations import Observations
from tankstats.distributions.ranking import Ranking
from tankstats.series import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TAIL = (1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.05, 0.2)
_RULINGS = np.array([*_TAIL, 0.5, *(1 - p for p in reversed(_TAIL))])
_MOST_MARKERS = 90
_BAND_STEPS = 400


def is_logarithmic(observations: Observations) -> bool:
    """A few calms do not keep wave heights off logarithmic paper; a signal about zero is kept."""
    positive = observations.above(0).n
    return positive >= (0.95 if observations.span[0] < 0 else 0.5) * observations.n


def draw(figure: "Figure", subject: Subject, ranking: Ranking) -> None:
    observations, logarithmic = subject.observations, is_logarithmic(subject.observations)
    reach = float(-ndtri(1 / (observations.n + 1))) + 0.25
    axes = figure.subplots()
    x, _, plotted = _steps(observations, _MOST_MARKERS, logarithmic)
    axes.plot(x, ndtri(plotted), "ko", ms=3, mfc="none", mew=0.5, zorder=3, label="Observed")
    if logarithmic:
        _rule_logarithmically(axes, x[0], x[-1])
    ends = axes.get_xlim()
    _draw_band(axes, observations, ranking, reach, logarithmic)
    grid = (np.geomspace if logarithmic else np.linspace)(*ends, 300)
    for fit in fits_to_draw(ranking):
        axes.plot(grid, _height(fit.curve.cdf(grid), reach), label=heading(fit))
    rulings = _RULINGS[np.abs(ndtri(_RULINGS)) < reach]
    axes.set_yticks(ndtri(rulings), [f"{100 * p:.8f}".rstrip("0").rstrip(".") for p in rulings])
    axes.set(xlim=ends, ylim=(-reach, reach), xlabel=subject.label)
    axes.set_ylabel("Probability of not being exceeded (%)")
    figure.legend(loc="outside right upper")


def _steps(
    observations: Observations, most: int, only_positive: bool
) -> tuple[Floats, Floats, Floats]:
    """Some steps of the empirical cdf, evenly spread up the paper: x, the cdf, and i/(N + 1)."""
    x = observations.values if observations.limits is None else observations.limits[1:]
    up_to, n = observations.cumulative[1:], observations.n
    if only_positive:
        x, up_to = x[x > 0], up_to[x > 0]
    if len(x) > most:
        bottom, top = ndtri(up_to[[0, -1]] / (n + 1))
        wanted = (n + 1) * ndtr(np.linspace(bottom, top, most))
        kept = np.unique(np.searchsorted(up_to, np.round(wanted)))
        x, up_to = x[kept], up_to[kept]
    return x, up_to / n, up_to / (n + 1)


def _draw_band(
    axes: "Axes", observations: Observations, ranking: Ranking, reach: float, logarithmic: bool
) -> None:
    x, shares, _ = _steps(observations, _BAND_STEPS, logarithmic)
    lower, upper = band(shares, ranking.half_width)
    left, right = axes.get_xlim()
    every_step = observations.limits is None and len(observations.values) <= _BAND_STEPS
    axes.fill_between(
        [left, *x, right],
        _height(np.array([0, *lower, lower[-1]]), reach),
        _height(np.array([upper[0], *upper, 1]), reach),
        step="post" if every_step else None,
        facecolor=BAND,
        edgecolor=GREY,
        linewidth=0.3,
        alpha=0.7,
        label=f"{level(ranking.confidence)} band",
    )


def _height(probability: Floats, reach: float) -> Floats:
    """Certainty lies infinitely far up the paper: it is drawn beyond the edge."""
    return np.clip(ndtri(probability), -reach - 1, reach + 1)


def _rule_logarithmically(axes: "Axes", low: float, high: float) -> None:
    """With plain numbers, since the usual powers of ten are mathematical text."""
    linear = np.asarray(axes.get_xticks())
    axes.set_xscale("log")
    decades = math.log10(high / low)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    if decades < 0.8:
        ticks = linear[linear > 0].tolist()
    else:
        digits = (1, 2, 5) if decades < 4 else (1,)
        ticks = [d * 10.0**power for power in powers[:: math.ceil(decades / 10)] for d in digits]
    ends = axes.get_xlim()
    axes.set_xticks(ticks, [f"{tick:.12g}" for tick in ticks])
    axes.set_xticks([], minor=True)
    axes.set_xlim(ends)
