"""A spectrum with its band, the settling of its moments, and the spectra of several runs."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from reporting.plots.history import BUCKETS
from reporting.style import ACCENT, BAND, INK, legend_above
from tankstats.series import Floats
from tankstats.spectral_parameters import Peak
from tankstats.spectrum import Spectrum
from tankstats.thinning import extremes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHOWN_ENERGY = 0.98
_DECADES = 10
_MOST_NAMED = 12


def draw_spectrum(
    spectrum: Spectrum,
    peaks: Sequence[Peak],
    confidence: float,
    labels: tuple[str, str],
    figure: "Figure",
) -> None:
    """Where the energy is, on a linear scale; then all of it, on logarithmic ones."""
    linear, logarithmic = figure.subplots(1, 2)
    frequencies, density = spectrum.frequencies, spectrum.density
    low, high = spectrum.band(confidence)
    lowest = np.arange(1, min(BUCKETS // 2, density.size))
    on_linear = extremes(density[: _energetic(density)], BUCKETS // 2)
    on_logarithmic = np.union1d(lowest, extremes(density, BUCKETS // 2)[1:])
    for axes, kept in (linear, on_linear), (logarithmic, on_logarithmic):
        x, y = frequencies[kept], density[kept]
        axes.fill_between(x, low * y, high * y, color=BAND, label=f"{100 * confidence:g} % band")
        axes.plot(x, y, "-", color=INK, linewidth=0.8)
        shown = [(peak.frequency, peak.density) for peak in peaks if peak.frequency <= x[-1]]
        if shown:
            axes.plot(*np.transpose(shown), "v", color=ACCENT, label="Peak")
        axes.set(xlabel=labels[0], ylabel=labels[1], xlim=(x[0], x[-1]))
    linear.set_ylim(0, min(high, 3) * 1.05 * density.max())
    _logarithmic(logarithmic, density, high)
    legend_above(logarithmic)


def draw_moments(spectrum: Spectrum, tolerance: float, figure: "Figure") -> None:
    axes = figure.subplots()
    axes.axhspan(1 - tolerance, 1 + tolerance, color=BAND, label=f"± {100 * tolerance:g} %")
    shares = spectrum.running_moments / spectrum.running_moments[-1]
    axes.plot(np.arange(1, len(shares) + 1), shares, label=["m₀", "m₁", "m₂"])
    axes.set(xlabel="Segments averaged", ylabel="Moment over its final value")
    axes.locator_params(axis="x", integer=True)
    legend_above(axes)


def draw_spectra(
    curves: Mapping[str, tuple[Floats, Floats]], labels: tuple[str, str], figure: "Figure"
) -> None:
    linear, logarithmic = figure.subplots(1, 2)
    lines = []
    for frequencies, density in curves.values():
        stop = _energetic(density)
        lines += linear.plot(frequencies[:stop], density[:stop], linewidth=0.8)
        logarithmic.plot(frequencies[1:], density[1:], linewidth=0.5)
    for axes in linear, logarithmic:
        axes.set(xlabel=labels[0], ylabel=labels[1])
        axes.margins(x=0)
    _logarithmic(logarithmic, np.concatenate([density for _, density in curves.values()]), 1)
    if len(curves) <= _MOST_NAMED:
        figure.legend(lines, list(curves), loc="outside upper center", ncols=4)


def _energetic(density: Floats) -> int:
    """How many estimates hold nearly all the energy, with some room."""
    holding = np.searchsorted(np.cumsum(density), _SHOWN_ENERGY * density.sum())
    return int(1.5 * holding) + 4


def _logarithmic(axes: "Axes", density: Floats, headroom: float) -> None:
    top = 2 * headroom * density.max()
    axes.set_ylim(max(density.min() / 2, top / 10**_DECADES), top)
    axes.set(xscale="log", yscale="log")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
