"""A calibration's points and curve, and its residuals against the reading and in order."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from reporting.display import labelled
from reporting.outcome import Figure
from reporting.reduction.curve import Curve
from reporting.style import ACCENT, BAND, GREY, INK

if TYPE_CHECKING:
    import matplotlib.figure


def calibration_figure(curve: Curve) -> Figure:
    caption = (
        f"The points and the fitted curve{curve.of_name}; the residuals, with the curve's "
        f"{100 * curve.confidence:g} % band; and the residuals in the order of the points."
    )
    return Figure(curve.part("calibration"), caption, partial(_draw, curve), 0.52)


def _draw(curve: Curve, figure: "matplotlib.figure.Figure") -> None:
    panels = figure.subplot_mosaic([["curve", "residuals"], ["curve", "order"]])
    x, fit = curve.x.values, curve.fit
    grid = np.linspace(*fit.x_range, 200)
    panels["curve"].plot(grid, fit(grid), color=ACCENT)
    panels["curve"].set(xlabel=curve.x.label, ylabel=curve.y.label)
    panels["residuals"].fill_between(grid, -curve.expanded(grid), curve.expanded(grid), color=BAND)
    for name, label in (("residuals", curve.x.label), ("order", "Point, in order")):
        panels[name].axhline(0, color=GREY, lw=0.6)
        panels[name].set(xlabel=label, ylabel=labelled("Residual", curve.y.units))
    panels["order"].locator_params(axis="x", integer=True)
    for name, across, up in (
        ("curve", x, curve.y.values),
        ("residuals", x, fit.residuals),
        ("order", np.arange(1, x.size + 1), fit.residuals),
    ):
        panels[name].plot(across, up, "o", color=INK, ms=3, rasterized=x.size > 2000)
