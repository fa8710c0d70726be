"""Where a table's rows are not as evenly ordered as they should be."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.findings import Finding, warning
from formats.samples import Samples, Stretch, pieces
from formats.text.tally import Tally


def _steps(values: Samples, lines: Samples) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
    """The line of each row but the first, and its step from the row before."""
    earlier, later = range(len(values) - 1), range(1, len(values))
    columns = Stretch(lines, later), Stretch(values, earlier), Stretch(values, later)
    for numbers, before, after in zip(*map(pieces, columns), strict=True):
        with np.errstate(over="ignore"):
            steps = after - before
        yield numbers, steps


def time_faults(seconds: Samples, lines: Samples) -> Iterator[Finding]:
    back, still, rises = Tally(), Tally(), False
    for numbers, steps in _steps(seconds, lines):
        back.add(numbers[steps < 0])
        still.add(numbers[steps == 0])
        rises |= bool((steps > 0).any())
    if back and rises:
        message = "Time steps back here. The rows are kept in the order of the file."
        yield warning("time-backwards", message, place=back.place)
    if still:
        message = "Time repeats, perhaps through rounding. Every row is kept."
        yield warning("time-repeats", message, place=still.place)


def skipped_lines(lines: Samples) -> Iterator[Finding]:
    """Without a column of time, a line that is left out moves all the samples that follow."""
    gaps = Tally()
    for numbers, steps in _steps(lines, lines):
        gaps.add(numbers[steps > 1] - 1)
    is_double_spaced = gaps.count == len(lines) - 1 > 1
    if gaps and not is_double_spaced:
        message = "A line without numbers is not counted as a sample. If it is one, write NaN."
        yield warning("skipped-line", message, place=gaps.place)
