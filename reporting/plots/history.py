"""A channel against time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from reporting.series import Series
from reporting.style import ACCENT, BAND, INK, MARKERS
from tankstats.series import Floats, Indices
from tankstats.thinning import extremes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BUCKETS = 1200
_MOST_MARKS = 300


@dataclass(frozen=True)
class Trace:
    """As much of a record as a figure can show."""

    seconds: Floats
    values: Floats
    label: str
    time_label: str

    @classmethod
    def of(cls, series: Series) -> Self:
        kept = extremes(series.values, BUCKETS)
        return cls(series.seconds[kept], series.values[kept], series.label, time_label(series))

    def plot(self, axes: "Axes", colour: str = INK) -> None:
        marker = "." if self.values.size < 50 else ""
        axes.plot(self.seconds, self.values, "-", color=colour, linewidth=0.5, marker=marker)
        axes.set(xlabel=self.time_label, ylabel=self.label)
        axes.margins(x=0.01)


def time_label(series: Series) -> str:
    return "Time (s)" if series.has_time else "Sample"


def legend_above(axes: "Axes", columns: int = 4) -> None:
    """Where it hides no data."""
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, borderaxespad=0)


def draw_histories(traces: Sequence[Trace], figure: "Figure") -> None:
    """One above the other. Stacked panels are too low for a label on their side."""
    panels = figure.subplots(len(traces), sharex=True, squeeze=False)[:, 0]
    for axes, trace in zip(panels, traces, strict=True):
        trace.plot(axes)
        if len(traces) > 1:
            axes.set_ylabel("")
            axes.set_title(trace.label, pad=2)
            axes.label_outer()


def draw_window(series: Series, window: tuple[float, float] | None, figure: "Figure") -> None:
    axes = figure.subplots()
    if window:
        axes.axvspan(*window, facecolor=BAND, edgecolor=ACCENT, label="Suggested window")
    Trace.of(series).plot(axes)
    legend_above(axes)


def mark_faults(axes: "Axes", series: Series, located: Mapping[str, Indices]) -> None:
    """Doubtful samples as markers; places with no sample as ticks along the foot."""
    found = [(kind, at) for kind, at in located.items() if at.size]
    for number, (kind, at) in enumerate(found):
        shown = at[:: -(-at.size // _MOST_MARKS)]
        has_value = kind != "missing"
        axes.plot(
            series.seconds[shown],
            series.values[shown] if has_value else [0.02] * shown.size,
            transform=axes.transData if has_value else axes.get_xaxis_transform(),
            linestyle="",
            marker=MARKERS[number % len(MARKERS)] if has_value else "|",
            color=ACCENT,
            markerfacecolor="none",
            label=kind,
        )
