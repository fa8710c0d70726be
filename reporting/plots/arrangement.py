"""A sketch of the synthetic resistance test, for its report."""

from typing import TYPE_CHECKING

import numpy as np

from reporting.outcome import Figure
from reporting.style import ACCENT, BAND, GREY, INK, render

if TYPE_CHECKING:
    import matplotlib.figure


def sketch() -> bytes:
    """As PNG."""
    return render(Figure("arrangement", "", _draw, aspect=0.3), "png")


def _draw(figure: "matplotlib.figure.Figure") -> None:
    axes = figure.subplots()
    axes.set(aspect="equal", xlim=(-2.8, 2.8), ylim=(-0.55, 1.1))
    axes.set_axis_off()
    axes.axhspan(-0.55, 0, color=BAND, lw=0)
    along = np.linspace(-2.1, 2.1, 200)
    keel = 0.2 - 0.45 * np.sqrt(1 - np.abs(along / 2.1) ** np.where(along > 0, 14, 6))
    axes.fill_between(along, keel, 0.2, facecolor="white", edgecolor=INK)
    axes.plot([-1.5, 1.5], [0.85, 0.85], "-", color=GREY, lw=6, solid_capstyle="butt")
    axes.plot([0, 0], [-0.05, 0.85], "-", color=GREY, lw=2.5)
    axes.plot(0, -0.05, "s", color=ACCENT, ms=8)
    axes.text(-1.5, 0.97, "Carriage, with tachometer")
    axes.text(0.1, 0.5, "Tow post, free in heave")
    axes.text(0.14, -0.08, "Load cell")
    axes.text(-2.7, -0.45, "Synthetic example")
    arrow = {"arrowstyle": "->", "color": INK}
    axes.annotate("V", (2.5, 0.85), (1.75, 0.85), arrowprops=arrow, va="center", style="italic")
