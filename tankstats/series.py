"""What the methods ask of a record, checked in one place and refused in the same words."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tankstats.errors import MethodError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_PIECE = 1 << 15
_MOST_STEPS = 1 << 18
_STEP_TOLERANCE = 0.25
_CLOCK_TOLERANCE = 1e-3


def present(values: ArrayLike, minimum: int, purpose: str) -> Floats:
    """The samples that are not missing, of which `purpose` needs at least `minimum`."""
    samples = np.asarray(values, dtype=np.float64)
    valid = np.isfinite(samples)
    _require_count(int(valid.sum()), samples.size, minimum, purpose)
    return samples if valid.all() else samples[valid]


def present_in_time(
    seconds: ArrayLike, values: ArrayLike, minimum: int, purpose: str
) -> tuple[Floats, Floats]:
    """The samples that are not missing, each with its time."""
    times, samples = np.asarray(seconds, dtype=np.float64), np.asarray(values, dtype=np.float64)
    if times.shape != samples.shape:
        raise MethodError(f"There are {times.size} times for {samples.size} samples.")
    valid = np.isfinite(samples) & np.isfinite(times)
    _require_count(int(valid.sum()), samples.size, minimum, purpose)
    return (times, samples) if valid.all() else (times[valid], samples[valid])


def require_variation(samples: Floats, lacking: str) -> None:
    if (lowest := samples.min()) == samples.max():
        raise MethodError(
            f"Every sample is {lowest:g}, so there is no {lacking}. "
            "Check the sensor, or choose another channel or window."
        )


def require_rising(seconds: Floats) -> None:
    """Time may stand still, as a coarse clock does, but it may not go back."""
    if (back := np.flatnonzero(seconds[1:] < seconds[:-1])).size:
        raise MethodError(
            f"Time goes back from {seconds[back[0]]:.12g} s to {seconds[back[0] + 1]:.12g} s. "
            "Choose a window in which it rises, or correct the time column."
        )
    if seconds[-1] == seconds[0]:
        raise MethodError(f"Every sample has the time {seconds[0]:g} s. Correct the time column.")


def require_share(share: float, name: str) -> None:
    if not 0 < share < 1:
        raise MethodError(f"The {name} is {share:g}. Give a value between 0 and 1.")


def even_step(seconds: Floats) -> float:
    """The time step of a record that is evenly sampled, but for the rounding of its clock."""
    if missing := np.count_nonzero(~np.isfinite(seconds)):
        raise MethodError(
            f"This method needs even sampling, but {missing} of the times are missing. "
            "Choose a window without them."
        )
    require_rising(seconds)
    span = float(seconds[-1] - seconds[0])
    step, stride = span / (seconds.size - 1), seconds.size // _MOST_STEPS + 1
    furthest = max(max(part.max() - step, step - part.min()) for _, part in time_steps(seconds))
    is_local = furthest <= _STEP_TOLERANCE * step
    drift = np.abs(seconds[::stride] - seconds[0] - step * np.arange(0, seconds.size, stride)).max()
    if is_local and drift <= max(_STEP_TOLERANCE * step, _CLOCK_TOLERANCE * span):
        return step
    steps = np.diff(seconds)
    usual = np.median(steps)
    worst = np.argmax(np.abs(steps - usual))
    raise MethodError(
        f"This method needs even sampling, but the time step is {steps[worst]:.7g} s at "
        f"{seconds[worst]:.12g} s, against a median of {usual:.4g} s. "
        "Choose a window with even steps."
    )


def usual_step(seconds: Floats) -> float:
    """The median time step, or the mean one where a coarse clock makes that zero."""
    stride = seconds.size // _MOST_STEPS | 1
    median = float(np.median(np.abs(seconds[1::stride] - seconds[:-1:stride])))
    return median or float(np.ptp(seconds)) / (seconds.size - 1)


def spans(count: int) -> Iterator[slice]:
    """A long record in pieces, so that a matrix with a row for each sample stays small."""
    for first in range(0, count, _PIECE):
        yield slice(first, min(first + _PIECE, count))


def time_steps(seconds: Floats) -> Iterator[tuple[int, Floats]]:
    """The steps in pieces, each with the index of its first."""
    for span in spans(seconds.size - 1):
        yield span.start, seconds[1:][span] - seconds[span]


def _require_count(valid: int, total: int, minimum: int, purpose: str) -> None:
    if valid < minimum:
        missing = f", and {total - valid} missing" if total > valid else ""
        raise MethodError(
            f"Too few samples for {purpose}: {valid}{missing}. It takes at least {minimum}; "
            "use a longer record or a wider window."
        )
