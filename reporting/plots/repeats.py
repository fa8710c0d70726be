"""One quantity, run by run."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from reporting.style import ACCENT, BAND, INK, legend_above

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMES = 30


def draw_repeats(
    names: Sequence[str],
    values: Sequence[float],
    mean: float,
    half_width: float,
    label: str,
    figure: "Figure",
) -> None:
    axes = figure.subplots()
    axes.axhspan(mean - half_width, mean + half_width, color=BAND, label="Interval of the mean")
    axes.axhline(mean, color=ACCENT, linestyle="--", label="Mean of the runs")
    axes.plot(values, "o", color=INK, label="Run")
    named = range(0, len(names), -(-len(names) // _MOST_NAMES))
    axes.set_xticks(named, [names[index][-24:] for index in named])
    if len(names) > 4:
        axes.tick_params(axis="x", labelrotation=90)
    axes.set(xlabel="Run", ylabel=label, xlim=(-0.5, len(names) - 0.5))
    axes.margins(y=0.3)
    legend_above(axes)
