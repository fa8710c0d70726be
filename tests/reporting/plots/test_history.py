import numpy as np
from matplotlib.figure import Figure

from formats.recording import Axis, Channel
from reporting.plots.history import Trace
from reporting.series import Series

DAY = 86400.0


def trace_at(seconds):
    channel = Channel("Hs", np.sin(np.arange(seconds.size)), name="Hs", units="m")
    return Trace.of(Series(Axis(seconds, (channel,)), channel))


def test_the_line_breaks_at_a_gap_in_time():
    trace = trace_at(np.concatenate([np.arange(5000.0), np.arange(7000.0, 9000)]))
    (gap,) = np.flatnonzero(np.isnan(trace.values))
    assert trace.seconds[[gap - 1, gap + 1]].tolist() == [4999, 7000]


def test_a_long_record_is_drawn_in_days():
    axes = Figure().subplots()
    trace_at(np.linspace(0, 30 * DAY, 500)).plot(axes)
    assert axes.get_xlabel() == "Time (days)"
    assert (axes.get_xticks()[-1], axes.get_xticklabels()[-1].get_text()) == (30 * DAY, "30")
