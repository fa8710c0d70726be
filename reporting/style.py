"""The house style of figures, which reads in greyscale, and their rendering."""

import io
import threading
import warnings
from typing import TYPE_CHECKING, Any, Literal

from reporting.outcome import Figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PictureFormat = Literal["svg", "png", "pdf"]

WIDTH_INCHES = 6.5
NARROW_ASPECT = 1.5
"""How much taller for its width a figure is when it is drawn for a phone."""
INK = "#12395b"
ACCENT = "#c8551b"
TEAL = "#2f8f83"
GREY = "#6b7480"
PALE_GREY = "#9aa5b1"
"""For a cloud of samples behind a curve."""
BAND = "#cfdeea"
"""A pale fill, for confidence bands and histograms."""
COLOURS = (INK, ACCENT, TEAL, GREY, "#8a4f9e", "#b08a12")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
MARKERS = ("o", "s", "^", "D", "v", "P")

_NARROW_INCHES = 4.0
_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-8, 8),  # A power of ten in the corner is easily missed.
    "grid.color": "#e4e8ec",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.0,
    "lines.markersize": 4,
    "legend.fontsize": 7.5,
    "legend.edgecolor": "none",
    "text.parse_math": False,  # A dollar sign in a channel's name is a dollar sign.
    "svg.hashsalt": "tankbook",
    "savefig.dpi": 200,
}
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
_LOCK = threading.Lock()
"""matplotlib's settings are global."""


def legend_above(axes: "Axes") -> None:
    """Where it hides no data."""
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, borderaxespad=0)


def render(figure: Figure, picture_format: PictureFormat, *, narrow: bool = False) -> bytes:
    """The same figure always gives the same bytes. A `narrow` one can be read on a phone."""
    import matplotlib.figure  # Slow to import, and most commands draw nothing.
    import matplotlib.style
    from cycler import cycler

    cycle = {"axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=DASHES)}
    picture = io.BytesIO()
    with _LOCK, matplotlib.style.context(["default", _SETTINGS | cycle]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        width, stretch = (_NARROW_INCHES, NARROW_ASPECT) if narrow else (WIDTH_INCHES, 1)
        size = (width, width * stretch * figure.aspect)
        canvas = matplotlib.figure.Figure(figsize=size, layout="constrained")
        figure.draw(canvas)
        canvas.savefig(picture, format=picture_format, metadata=_UNDATED[picture_format])
    return picture.getvalue()
