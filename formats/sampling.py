"""How an axis was sampled: its rate, its span, and whether its steps are even."""

import math

import numpy as np
from numpy.typing import NDArray

from formats.model import Model
from formats.recording import Axis
from formats.samples import PIECE, Samples

EVEN_TOLERANCE = 0.01
"""How far a step may differ from the median step, as a share of it, and still count as even."""

_MOST_STEPS = 1 << 22
"""Beyond this many steps, the median is that of an evenly spread selection."""


class Timing(Model):
    samples: int
    start: float | None = None
    """The earliest time, in seconds as the file counts them."""
    end: float | None = None
    rate: float | None = None
    """In Hz: one over the median step."""
    even: bool = True
    increasing: bool = True
    """Whether every sample is later than the one before."""


def timing(axis: Axis, stated_rate: float | None = None) -> Timing:
    """`stated_rate` stands in where the times give none, as for a single sample."""
    if axis.seconds is None:
        return Timing(samples=len(axis), rate=stated_rate)
    start, end = _span(axis.seconds)
    if start == end:
        increasing = len(axis) == 1
        return Timing(
            samples=len(axis), start=start, end=end, rate=stated_rate, increasing=increasing
        )
    shortest, median, longest = _steps(axis.seconds)
    step = median if median > 0 else (end - start) / (len(axis) - 1)
    return Timing(
        samples=len(axis),
        start=start,
        end=end,
        rate=_shortest_decimal(1 / step, 2 * math.ulp(max(abs(start), abs(end))) / step),
        even=max(longest - step, step - shortest) <= EVEN_TOLERANCE * step,
        increasing=shortest > 0,
    )


def _span(seconds: Samples) -> tuple[float, float]:
    parts = (seconds[first : first + PIECE] for first in range(0, len(seconds), PIECE))
    ends = np.array([(np.fmin.reduce(part), np.fmax.reduce(part)) for part in parts])
    return float(np.fmin.reduce(ends[:, 0])), float(np.fmax.reduce(ends[:, 1]))


def _steps(seconds: Samples) -> tuple[float, float, float]:
    """The shortest, median and longest step. One to or from a missing time counts as zero."""
    stride = (len(seconds) // _MOST_STEPS) | 1
    shortest, longest = math.inf, -math.inf
    kept: list[NDArray[np.float64]] = []
    for first in range(0, len(seconds) - 1, PIECE):
        steps = np.nan_to_num(np.diff(seconds[first : first + PIECE + 1]), copy=False)
        shortest, longest = min(shortest, float(steps.min())), max(longest, float(steps.max()))
        kept.append(steps[::stride].copy())
    return shortest, float(np.median(np.concatenate(kept), overwrite_input=True)), longest


def _shortest_decimal(number: float, tolerance: float) -> float:
    """200, rather than the 199.99999999996 that subtracting two times leaves."""
    rounded = (float(f"{number:.{digits}g}") for digits in range(1, 18))
    return next(each for each in rounded if math.isclose(each, number, rel_tol=tolerance))
