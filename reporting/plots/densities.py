"""A histogram with fitted densities, and Kolmogorov's band (Mathewson, figures 6, 7 and 9b)."""

from typing import TYPE_CHECKING

import numpy as np

from reporting.climate.fit_tables import heading
from reporting.climate.subject import Subject
from reporting.climate.words import per
from reporting.display import labelled
from reporting.signals.wording import level
from reporting.style import BAND, GREY, INK
from tankstats.distributions.classes import equal_width
from tankstats.distributions.curve import Fit
from tankstats.distributions.kolmogorov import class_band
from tankstats.distributions.ranking import Ranking

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CLASSICAL = ("lognormal", "rayleigh", "pearson")
_HOPELESS_DISTANCE = 0.3


def fits_to_draw(ranking: Ranking) -> list[Fit]:
    """The two closest, and those of Mathewson's three that are anywhere near."""
    return [
        judged.fit
        for rank, judged in enumerate(ranking.fits)
        if rank < 2 or (judged.family in _CLASSICAL and judged.ks_distance < _HOPELESS_DISTANCE)
    ]


def draw_fits(figure: "Figure", subject: Subject, ranking: Ranking) -> None:
    histogram = equal_width(subject.observations)
    limits = np.asarray(histogram.limits)
    density = histogram.counts / histogram.n / np.diff(limits)
    axes = figure.subplots()
    axes.stairs(density, limits, fill=True, color=BAND, label=f"Observed, N = {histogram.n:,}")
    axes.stairs(density, limits, color=GREY, linewidth=0.4, linestyle="-")
    axes.set_prop_cycle(None)
    x = np.linspace(limits[0], limits[-1], 401)[1:-1]
    fits = fits_to_draw(ranking)
    curves = [fit.curve.pdf(x) for fit in fits]
    for fit, curve in zip(fits, curves, strict=True):
        axes.plot(x, curve, label=heading(fit))
    top = np.clip(np.max(curves), density.max(), 1.3 * density.max())  # A J-shape has no peak.
    axes.set(xlim=histogram.span, ylim=(0, 1.05 * top), xlabel=subject.label)
    axes.set_ylabel(labelled("Probability density", per("1", subject.units)))
    figure.legend(loc="outside right upper")


def draw_class_band(figure: "Figure", subject: Subject, ranking: Ranking) -> None:
    histogram = equal_width(subject.observations)
    limits = np.asarray(histogram.limits)
    lower, upper = class_band(histogram, ranking.half_width)
    best = ranking.fits[0].fit
    axes = figure.subplots()
    band = f"{level(ranking.confidence)} band"
    axes.stairs(100 * upper, limits, baseline=100 * lower, fill=True, color=BAND, label=band)
    observed = 100 * histogram.counts / histogram.n
    axes.stairs(observed, limits, color=GREY, linewidth=0.7, linestyle="-", label="Observed")
    fitted = 100 * best.curve.class_probabilities(limits)
    axes.plot(
        histogram.values, fitted, "o", color=INK, markersize=2.5, clip_on=False, label=heading(best)
    )
    axes.set(xlim=histogram.span, ylim=(0, None), xlabel=subject.label)
    axes.set_ylabel("Probability of the class (%)")
    figure.legend(loc="outside right upper")
