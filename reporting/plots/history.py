"""A channel against time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from reporting.series import Series
from reporting.signals import wording
from reporting.style import ACCENT, BAND, INK, MARKERS, legend_above
from tankstats.screening import locate_in_time
from tankstats.series import Floats, Indices
from tankstats.thinning import extremes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BUCKETS = 1200
_MOST_MARKS = 300
_LONGEST_IN_SECONDS = 86400


@dataclass(frozen=True)
class Trace:
    """As much of a record as a figure can show."""

    seconds: Floats
    values: Floats
    label: str
    has_time: bool

    @classmethod
    def of(cls, series: Series) -> Self:
        """The line breaks at a gap in time that is wide enough to see."""
        kept, seconds = extremes(series.values, BUCKETS), series.seconds
        gaps = locate_in_time(seconds)["gap"]
        wide = gaps[seconds[gaps] - seconds[gaps - 1] > abs(seconds[-1] - seconds[0]) / BUCKETS]
        kept = np.unique(np.concatenate([kept, wide - 1, wide]))
        breaks = np.searchsorted(kept, wide)
        times, values = (np.insert(each[kept], breaks, np.nan) for each in (seconds, series.values))
        return cls(times, values, series.label, series.has_time)

    def plot(self, axes: "Axes", colour: str = INK) -> None:
        marker = "." if self.values.size < 50 else ""
        axes.plot(self.seconds, self.values, "-", color=colour, linewidth=0.5, marker=marker)
        axes.set_ylabel(self.label)
        axes.margins(x=0.01)
        label_time(axes, self.has_time)


def label_time(axes: "Axes", has_time: bool) -> None:
    """Seconds, as windows are given in, unless the record lasts more than a day. Call it last."""
    start, end = axes.get_xlim()
    if not has_time or end - start <= _LONGEST_IN_SECONDS:
        axes.set_xlabel("Time (s)" if has_time else "Sample")
        return
    unit, size = wording.handy_unit(end - start)
    step = 10 ** np.floor(np.log10((end - start) / size / 2))
    step *= next(factor for factor in (1, 2, 5) if (end - start) / size <= 8 * step * factor)
    ticks = step * np.arange(np.ceil(start / size / step), np.floor(end / size / step) + 1) + 0.0
    axes.set_xticks(ticks * size, [f"{tick:.8g}" for tick in ticks])
    axes.set_xlabel(f"Time ({unit})")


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
