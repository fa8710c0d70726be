"""What happens at one node of a plane: in time, and over the phase."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from reporting.plots.history import BUCKETS
from reporting.style import ACCENT, BAND, GREY, INK, PALE_GREY, legend_above
from tankstats.series import Floats
from tankstats.thinning import extremes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_POINTS = 2000


def draw_history(labels: Sequence[str], history: Floats, figure: "Figure") -> None:
    """Each component frame by frame with its running mean, and its distribution."""
    grid = figure.subplots(len(labels), 2, sharex="col", sharey="row", width_ratios=[4, 1])
    frames = np.flatnonzero(np.isfinite(history[0]))
    for (line, bars), label, values in zip(grid, labels, history[:, frames], strict=True):
        kept = extremes(values, BUCKETS)
        running = np.cumsum(values) / np.arange(1, values.size + 1)
        line.plot(frames[kept] + 1, values[kept], ".", color=PALE_GREY, label="Valid vectors")
        line.plot(frames[kept] + 1, running[kept], "-", color=INK, label="Running mean")
        line.set_ylabel(label)
        classes = int(np.clip(np.sqrt(values.size), 5, 40))
        bars.hist(values, classes, density=True, orientation="horizontal", color=BAND, ec=GREY)
        if spread := values.std():
            standard = np.linspace(-3.2, 3.2, 100)
            density = np.exp(-(standard**2) / 2) / (spread * np.sqrt(2 * np.pi))
            bars.plot(density, values.mean() + spread * standard, "-", color=ACCENT)
    grid[-1, 0].set_xlabel("Frame")
    grid[-1, 1].set(xlabel="Density, and normal", xticks=[])
    legend_above(grid[0, 0])


def draw_cycle(
    labels: Sequence[str], samples: tuple[Floats, Floats], rebuilt: Floats, figure: "Figure"
) -> None:
    """`samples` are phases and vectors. `rebuilt` holds values and their limits over one cycle."""
    grid = figure.subplots(len(labels), sharex=True)
    phases, vectors = samples
    shown = np.random.default_rng(0).permutation(phases.size)[:_MOST_POINTS]
    angles = np.linspace(0, 360, rebuilt.shape[-1])
    for axes, label, values, curve, limit in zip(grid, labels, vectors, *rebuilt, strict=True):
        dots = {"color": PALE_GREY, "markersize": 2, "label": "Vectors", "rasterized": True}
        axes.plot(np.degrees(phases[shown]), values[shown], ".", **dots)
        if np.any(limit > 0):
            band = {"color": ACCENT, "alpha": 0.35, "linewidth": 0, "zorder": 3}
            axes.fill_between(angles, curve - limit, curve + limit, label="95 % limits", **band)
        axes.plot(angles, curve, "-", color=INK, label="Fourier series", zorder=4)
        axes.set_ylabel(label)
    grid[-1].set(xlabel="Phase θ (°)", xticks=range(0, 361, 45), xlim=(0, 360))
    legend_above(grid[0])
