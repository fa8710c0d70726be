"""Cheap checks for the faults of a sensor or a clock. They flag; no sample is changed.

Each limit adapts to the record's own resolution and roughness, so that a coarse converter or a
burst of vibration is not taken for a fault.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tankstats.series import Floats, Indices

_WORDING = {
    "missing": ("missing value", "missing values"),
    "constant": ("sample that never changes", "samples that never change"),
    "clipping": ("clipped sample", "clipped samples"),
    "flat": ("sample in a flat stretch", "samples in flat stretches"),
    "spike": ("spike", "spikes"),
    "missing-time": ("sample without a time", "samples without a time"),
    "gap": ("gap in time", "gaps in time"),
    "repeat": ("repeated time", "repeated times"),
    "backward": ("backward step in time", "backward steps in time"),
}
_LONGEST_PART = 1 << 20
FEWEST_SAMPLES = 10
_FEWEST_LEVELS = 8
_FEWEST_CLIPPED = 5
_PILE_UP = 3
_COARSE_SHARE = 0.15
_SHORTEST_FLAT = 10
_FLAT_OVER_USUAL = 8
_GENTLE_START = 0.02
_SPIKE_BLOCK = 64
_SPIKE_OVER_STEP = 3.5
_GAP_OVER_STEP = 1.5


@dataclass(frozen=True)
class Fault:
    kind: str
    count: int
    first: int
    """The index of the first sample concerned, from 0."""

    def describe(self, place: str | None = None) -> str:
        """Such as ``3 spikes, the first at sample 1204``, counted from 1, or at `place`."""
        one, many = _WORDING[self.kind]
        where = place or f"sample {self.first + 1}"
        return (
            f"1 {one}, at {where}"
            if self.count == 1
            else f"{self.count} {many}, the first at {where}"
        )


def screen(values: NDArray[Any]) -> tuple[Fault, ...]:
    """Missing values, a dead channel, clipping, flat stretches and spikes."""
    return summarise(locate(values))


def screen_time(seconds: NDArray[Any]) -> tuple[Fault, ...]:
    """Gaps, repeated times and backward steps, each placed at the sample that follows it."""
    return summarise(locate_in_time(seconds))


def summarise(located: dict[str, Indices]) -> tuple[Fault, ...]:
    return tuple(Fault(kind, at.size, int(at[0])) for kind, at in located.items() if at.size)


def locate(values: NDArray[Any]) -> dict[str, Indices]:
    """The indices of the doubtful samples, by kind of fault. A long record is judged in parts."""
    if values.size > _LONGEST_PART:
        middle = values.size // 2
        first, second = locate(values[:middle]), locate(values[middle:])
        none = np.empty(0, dtype=np.intp)
        return {
            kind: np.concatenate([first.get(kind, none), middle + second.get(kind, none)])
            for kind in first | second
        }
    valid = np.isfinite(values)
    places = np.flatnonzero(valid)
    found = {"missing": np.flatnonzero(~valid)}
    if places.size < FEWEST_SAMPLES:
        return found
    samples = np.asarray(values[valid], dtype=np.float64)
    steps = np.abs(np.diff(samples))
    if not steps.any():
        return found | {"constant": places}
    resolution = _resolution(steps)
    clipped = _piled_at_top(samples) | _piled_at_top(-samples)
    return found | {
        "clipping": places[clipped],
        "flat": places[_stuck(steps, resolution) & ~clipped & ~_at_rest(samples)],
        "spike": places[_spikes(samples, steps, resolution)],
    }


def locate_in_time(seconds: NDArray[Any]) -> dict[str, Indices]:
    valid = np.isfinite(seconds)
    steps = np.diff(np.asarray(seconds if valid.all() else seconds[valid], dtype=np.float64))
    some = steps[:: steps.size // _LONGEST_PART | 1]
    usual = np.quantile(some[some > 0], 0.75, method="lower") if (some > 0).any() else np.inf
    faulty = {"gap": steps > _GAP_OVER_STEP * usual, "repeat": steps == 0, "backward": steps < 0}
    following = np.flatnonzero(valid)[1:]
    return {"missing-time": np.flatnonzero(~valid)} | {
        kind: following[at] for kind, at in faulty.items()
    }


def _resolution(steps: Floats) -> float:
    """The smallest step; or a large one, in a channel so coarse that values often repeat.

    Such a channel may be computed from several rounded ones, and then has steps of several sizes.
    """
    moves = steps > 0
    pauses = np.count_nonzero(moves[:-1] & ~moves[1:])
    is_coarse = pauses > _COARSE_SHARE * np.count_nonzero(moves)
    return float(np.quantile(steps[moves], 0.9) if is_coarse else steps[moves].min())


def _piled_at_top(samples: Floats) -> NDArray[np.bool_]:
    """The samples at the highest value, if they far outnumber those at the next few values.

    The crest of a rounded sine holds at most 1/(√2 − 1) = 2.4 times the samples of the next level.
    A channel that only rests there, as the record begins or ends, is not clipped.
    """
    at_top = samples == samples.max()
    moving = slice(np.argmin(at_top), samples.size - np.argmin(at_top[::-1]))
    piled = np.count_nonzero(at_top[moving])
    if piled >= _FEWEST_CLIPPED:
        levels = np.round((samples - samples.max()) / np.ptp(samples), 9)
        _, counts = np.unique(levels, return_counts=True)
        if counts.size >= _FEWEST_LEVELS and piled > _PILE_UP * counts[-4:-1].max():
            return at_top
    return np.zeros_like(at_top)


def _stuck(steps: Floats, resolution: float) -> NDArray[np.bool_]:
    """Runs of one value, far longer than the channel's others, that begin or end with a jump."""
    changes = np.flatnonzero(steps)
    if steps.size - changes.size < _SHORTEST_FLAT - 1:
        return np.zeros(steps.size + 1, dtype=bool)
    lengths = np.diff(changes, prepend=-1, append=steps.size)
    usual = np.quantile(lengths, 0.95, method="lower")
    jumps = np.pad(steps[changes] > 2.5 * resolution, 1)
    is_long = lengths >= max(_SHORTEST_FLAT, _FLAT_OVER_USUAL * usual)
    return np.repeat(is_long & (jumps[:-1] | jumps[1:]), lengths)


def _at_rest(samples: Floats) -> NDArray[np.bool_]:
    """The zeros that begin or end the record of a speed: it keeps one sign, and leaves gently."""
    resting = np.zeros(samples.size, dtype=bool)
    if samples.min() == 0 or samples.max() == 0:
        gentle = _GENTLE_START * np.ptp(samples)
        first, last = np.flatnonzero(samples)[[0, -1]]
        resting[:first] = abs(samples[first]) < gentle
        resting[last + 1 :] = abs(samples[last]) < gentle
    return resting


def _spikes(samples: Floats, steps: Floats, resolution: float) -> Indices:
    """Samples that leave the median of five by several times the large steps around them."""
    blocks = np.pad(steps, (0, -steps.size % _SPIKE_BLOCK), mode="symmetric")
    rough = np.pad(np.sort(blocks.reshape(-1, _SPIKE_BLOCK))[:, _SPIKE_BLOCK * 4 // 5], 1)
    nearby = np.maximum.reduce([rough[:-2], rough[1:-1], rough[2:]]).clip(min=2 * resolution)
    limits = _SPIKE_OVER_STEP * np.repeat(nearby, _SPIKE_BLOCK)[: steps.size]
    jumps = np.flatnonzero(steps > limits)
    if not jumps.size:
        return jumps
    suspects = np.union1d(jumps, jumps + 1)
    around = np.pad(samples, 2, mode="reflect")[suspects[:, None] + np.arange(5)]
    departures = np.abs(samples[suspects] - np.median(around, axis=1))
    return suspects[departures > limits[np.minimum(suspects, steps.size - 1)]]
