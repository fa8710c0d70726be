"""Contours of a plane at its true aspect ratio, and the history of one of its nodes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from formats.fields.derived import Map
from formats.fields.plane import Plane
from reporting import display
from reporting.outcome import Figure
from reporting.style import ACCENT, BAND, INK
from tankstats.series import Floats

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

_ARROWS = 24
"""Along the longer side of a plane that has the page's width."""
_LEVELS = 12
_TALLEST = 1.15


@dataclass(frozen=True)
class Panel:
    map: Map
    title: str | None = None
    arrows: tuple[Floats, Floats] | None = None
    """The velocities along the plane's two axes."""
    levels: Sequence[float] | None = None
    """By default they span the map but for its extreme hundredths."""
    labels: Sequence[str] = ()
    """For a map of classes, which count from 0."""
    mark: tuple[float, float] | None = None


def contours(name: str, caption: str, plane: Plane, panels: Sequence[Panel]) -> Figure:
    shape = np.ptp(plane.rows) / np.ptp(plane.columns)
    across = min(len(panels), 3 if len(panels) in (3, 5, 6) or len(panels) > 6 else 2)
    down = math.ceil(len(panels) / across)
    height = down * (float(shape) * (1 - 0.07 * across - 0.12) / across + 0.075) + 0.03

    def draw(figure: "matplotlib.figure.Figure") -> None:
        figure.set_layout_engine("compressed")
        grid = figure.subplots(down, across, sharex=True, sharey=True, squeeze=False)
        for axes, panel in zip(grid.flat, panels, strict=False):
            _draw(axes, plane, panel, max(_ARROWS // across, 10))
        for axes in grid.flat[len(panels) :]:
            axes.remove()
        for axes in grid.flat[len(panels) - across : len(panels)]:
            axes.set_xlabel(_axis_label(plane, 0))
            axes.tick_params(labelbottom=True)
        for axes in grid[:, 0]:
            axes.set_ylabel(_axis_label(plane, 1))

    return Figure(name, caption, draw, min(height, _TALLEST if down > 1 else 0.62))


def _axis_label(plane: Plane, index: int) -> str:
    axis = plane.axes[index]
    return f"{axis}/L" if plane.length_units == "1" else display.labelled(axis, plane.length_units)


def _draw(axes: "Axes", plane: Plane, panel: Panel, arrows: int) -> None:
    values = np.ma.masked_invalid(panel.map.values)
    axes.set_title(display.labelled(panel.title or panel.map.name, panel.map.units))
    axes.set_aspect("equal")
    axes.set(xlim=(plane.columns[0], plane.columns[-1]), ylim=(plane.rows[0], plane.rows[-1]))
    axes.grid(visible=False)
    axes.spines[:].set_visible(True)
    if not values.count():
        axes.text(0.5, 0.5, "No values", ha="center", transform=axes.transAxes)
        return
    style = _classes(panel.labels) if panel.labels else _shading(values.compressed(), panel.levels)
    filled = axes.contourf(plane.columns, plane.rows, values, **style)
    filled.set_rasterized(True)
    bar = axes.figure.colorbar(filled, ax=axes, aspect=22, pad=0.03)
    bar.ax.tick_params(labelsize=6.5)
    bar.ax.yaxis.get_offset_text().set(size=6.5, horizontalalignment="left")
    if panel.labels:
        bar.set_ticks(range(len(panel.labels)), labels=panel.labels)
    else:
        bar.ax.ticklabel_format(axis="y", scilimits=(-3, 5))
    if panel.arrows:
        _draw_arrows(axes, plane, panel.arrows, arrows)
    if panel.mark:
        axes.plot(*panel.mark, "o", color=ACCENT, markeredgecolor="white", markersize=6)


def _classes(labels: Sequence[str]) -> dict[str, Any]:
    colours = [BAND, "#6f9cc0", INK] if len(labels) > 2 else [BAND, ACCENT]
    return {"levels": np.arange(len(labels) + 1) - 0.5, "colors": colours}


def _shading(values: Floats, levels: Sequence[float] | None) -> dict[str, Any]:
    """A quantity that is about as often of either sign is shaded about a white zero."""
    from matplotlib.ticker import MaxNLocator  # Slow to import, and most commands draw nothing.

    low, high = (levels[0], levels[-1]) if levels else np.percentile(values, (1, 99))
    if is_signed := min(-low, high) > 0.15 * max(-low, high):
        low, high = -max(-low, high), max(-low, high)
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) or 1) / 20, high + (abs(high) or 1) / 20
    steps = MaxNLocator(_LEVELS, symmetric=bool(is_signed)).tick_values(low, high)
    ends = int(values.min() < steps[0]) + 2 * int(values.max() > steps[-1])
    return {
        "levels": steps,
        "cmap": "RdBu_r" if is_signed else "viridis",
        "extend": ("neither", "min", "max", "both")[ends],
    }


def _draw_arrows(axes: "Axes", plane: Plane, arrows: tuple[Floats, Floats], most: int) -> None:
    """Evenly spaced, and scaled so that all but the longest fit between their neighbours."""
    spacing = max(np.ptp(plane.columns), np.ptp(plane.rows)) / most
    columns, rows = (
        np.unique(np.searchsorted(along, np.arange(along[0] + spacing / 2, along[-1], spacing)))
        for along in (plane.columns, plane.rows)
    )
    u, v = (np.ma.masked_invalid(each[np.ix_(rows, columns)]) for each in arrows)
    speeds = np.ma.hypot(u, v).compressed()
    if not speeds.size or not (usual := float(f"{np.percentile(speeds, 95):.1g}")):
        return
    drawn = axes.quiver(
        *(np.take(plane.columns, columns), np.take(plane.rows, rows), u, v),
        angles="xy",
        scale_units="xy",
        scale=usual / spacing,
        pivot="middle",
        units="inches",
        width=0.012,
        facecolor="black",
        edgecolor="white",
        linewidth=0.25,
    )
    if most == _ARROWS:
        label = display.quantity(usual, plane.velocity_units, 1)
        axes.quiverkey(drawn, 0.93, 1.03, usual, label, labelpos="W")
