"""PIV vector maps in text: DaVis, TSI Insight, Tecplot, OpenPIV and PIVlab."""

from pathlib import Path

from formats.fields.sequence import frames_in, recognises
from formats.fields.stack import stacked
from formats.hints import Hints
from formats.readers.reader import Reader
from formats.recording import Recording


def read(path: Path, hints: Hints) -> Recording:
    return stacked((path.name, frame) for frame in frames_in(path, hints))


READER = Reader(
    "piv", "PIV vector maps (DaVis, TSI Insight, Tecplot, OpenPIV, PIVlab)", recognises, read
)
