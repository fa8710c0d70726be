"""Filters for spurious vectors. A rejected vector is dropped whole, and never replaced."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import product
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from tankstats.fields.fitting import NormalEquations, fitted
from tankstats.fields.frames import Frames
from tankstats.fields.phase import fourier_basis
from tankstats.series import Floats

Neighbourhood = Literal["space", "time", "both"]

_MOST_STAGES = 6
_SETTLED = 2 / 3
_REACH_IN_TIME = 3
_FEWEST_NEIGHBOURS = 3
_AROUND = [(0, row, column) for row, column in product((-1, 0, 1), repeat=2) if row or column]
_BEFORE_AND_AFTER = [(step, 0, 0) for step in range(-_REACH_IN_TIME, _REACH_IN_TIME + 1) if step]
_OFFSETS = {"space": _AROUND, "time": _BEFORE_AND_AFTER, "both": _AROUND + _BEFORE_AND_AFTER}


@dataclass(frozen=True)
class Filters:
    """They act in this order. None, or 0, leaves one out."""

    magnitude: float | None = None
    """The greatest speed that a vector may have (Han §3.2)."""
    deviations: float | None = None
    """The half-width of the two-stage range filter, in standard deviations (Longo §2.6)."""
    median: Neighbourhood | None = None
    threshold: float = 3.0
    """Of the median filter."""

    def applied(self, runs: Sequence[Frames], order: int = 0) -> list[Frames]:
        """The range filter pools the runs, and is about a Fourier series of `order` in phase."""
        if limit := self.magnitude:
            runs = [run.without(lambda _, v: (v * v).sum(axis=0) > limit**2) for run in runs]
        if self.deviations:
            runs = _within_range(runs, self.deviations, order)
        if self.median:
            offsets = _OFFSETS[self.median]
            test = partial(_median_tested, offsets=offsets, threshold=self.threshold)
            runs = [replace(run, read=partial(test, run)) for run in runs]
        return list(runs)


def _within_range(runs: Sequence[Frames], deviations: float, order: int) -> Sequence[Frames]:
    """Two stages, and more while each removes over a third of the plane's variance.

    Gross outliers widen the first limits so much that two stages would leave the stresses high.
    """
    kept, before = runs, np.inf
    weights = scatter = np.array(np.nan)
    for stage in range(_MOST_STAGES):
        pieces = (piece for run in kept for piece in run.pieces())
        parts = (NormalEquations.of(fourier_basis(phases, order), v) for phases, v in pieces)
        equations = reduce(NormalEquations.__add__, parts)
        found = equations.weights()
        is_new = np.isfinite(found[:, 0])  # A node that is left too few keeps its last limits.
        weights = np.where(is_new[:, None], found, weights)
        scatter = np.where(is_new, equations.scatter(found), scatter)
        outside = partial(_outside, weights, deviations * scatter[:, None], order)
        kept, variance = [run.without(outside) for run in runs], np.nansum(scatter**2)
        if stage and variance >= _SETTLED * before:
            break
        before = variance
    return kept


def _outside(
    weights: Floats, limits: Floats, order: int, phases: Floats, vectors: Floats
) -> NDArray[np.bool_]:
    distances = np.abs(vectors - fitted(weights, fourier_basis(phases, order)))
    return np.any(distances > limits, axis=0)


def _median_tested(
    run: Frames, span: range, offsets: Sequence[tuple[int, int, int]], threshold: float
) -> Floats:
    """The normalised median test of Westerweel and Scarano (2005): |C − m|/(r + ε) > threshold.

    m is the neighbours' median, and r their median distance from it. The noise ε is the frame's
    median r, so that the test needs no scale.
    """
    reach = max(offset[0] for offset in offsets)
    first, stop = max(span.start - reach, 0), min(span.stop + reach, run.count)
    beyond = (reach - (span.start - first), reach - (stop - span.stop))
    wide = np.pad(
        run.read(range(first, stop)), ((0, 0), beyond, (1, 1), (1, 1)), constant_values=np.nan
    )
    vectors, (_, rows, columns) = wide[:, reach : reach + len(span), 1:-1, 1:-1].copy(), run.shape
    for index in range(len(span)):
        shifted = [
            wide[:, reach + index + step, 1 + down : 1 + down + rows, 1 + on : 1 + on + columns]
            for step, down, on in offsets
        ]
        frame = vectors[:, index]
        frame[:, _stand_out(frame, np.stack(shifted, axis=-1), threshold)] = np.nan
    return vectors


def _stand_out(frame: Floats, neighbours: Floats, threshold: float) -> NDArray[np.bool_]:
    count = np.isfinite(neighbours[:1]).sum(axis=-1, keepdims=True)
    judged = count[0, ..., 0] >= _FEWEST_NEIGHBOURS
    if not judged.any():
        return judged
    middle = _median(neighbours, count)
    spread = _median(np.abs(neighbours - middle[..., None]), count)
    noise = np.median(spread[:, judged], axis=1)[:, None, None]
    return judged & np.any(np.abs(frame - middle) > threshold * (spread + noise), axis=0)


def _median(values: Floats, count: NDArray[np.intp]) -> Floats:
    """Along the last axis, of the `count` values that are not NaN."""
    ordered = np.sort(values, axis=-1)
    low, high = (np.take_along_axis(ordered, at, -1) for at in ((count - 1) // 2, count // 2))
    return (low + high)[..., 0] / 2
