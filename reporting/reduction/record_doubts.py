"""What would make a run's result wrong although it can be computed.

A doubt holds no figure of its own run, so that the runs which share it are named together.
"""

from collections.abc import Iterator

import numpy as np

from formats.selection import WHOLE, Window
from reporting.series import Series
from reporting.signals import soundness
from tankstats.uncertainty.estimate import Array

_FAULTS = {
    "clipping": "clipped samples",
    "flat": "flat stretches",
    "spike": "spikes",
    "gap": "gaps in time",
    "backward": "backward steps in time",
}
_SHORTFALL = 0.1


def record_doubts(series: Series, window: Window, part: str) -> Iterator[str]:
    """`series` is what lies in `window`, and `part` what that window is called."""
    for kind, places in soundness.locate(series).items():
        if places.size and kind in _FAULTS:
            yield f"{series.name} has {_FAULTS[kind]} in the {part}. Look at its quality."
    if window != WHOLE and _falls_short(series, *window):
        yield f"the record fills only a part of the {part}."


def _falls_short(series: Series, start: float | None, end: float | None) -> bool:
    first, last = np.nanmin(series.seconds), np.nanmax(series.seconds)
    asked = (last if end is None else end) - (first if start is None else start)
    return bool(last - first + 2 / (series.timing.rate or 1) < (1 - _SHORTFALL) * asked)


def tare_doubts(seconds: Array, tare_seconds: Array) -> Iterator[str]:
    """On a tare that is taken from the same run."""
    if max(seconds.min(), tare_seconds.min()) < min(seconds.max(), tare_seconds.max()):
        yield (
            "the window overlaps the tare, so the zero reading is part of the result. Give "
            "window_start and window_end in the run log."
        )
