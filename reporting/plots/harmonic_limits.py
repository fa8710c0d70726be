"""One period of a Fourier series, with its uncertainty."""

from typing import TYPE_CHECKING

from reporting.display import labelled
from reporting.outcome import Figure
from reporting.series import Series
from reporting.style import ACCENT, BAND, INK
from tankstats.series import Floats

if TYPE_CHECKING:
    import matplotlib.figure


def history_figure(seconds: Floats, history: Floats, limit: Floats, record: Series) -> Figure:
    def draw(figure: "matplotlib.figure.Figure") -> None:
        above, below = figure.subplots(2, sharex=True, height_ratios=(2, 1))
        above.fill_between(seconds, history - limit, history + limit, color=BAND)
        above.plot(seconds, history, color=INK)
        above.set(ylabel=record.label)
        below.plot(seconds, limit, color=ACCENT)
        below.set(xlabel="Time from the reference's crest (s)", ylabel=labelled("U", record.units))
        below.set_ylim(bottom=0)

    return Figure("history", "The mean history over one period, ± U, and U itself.", draw)
