"""Which channels of a run can be set against each other, sample by sample."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from formats.findings import RefusalError, error
from formats.recording import Axis, Recording
from formats.selection import Window
from reporting.climate.pool import Pool
from reporting.targets import Repeats

MOST_CHANNELS = 12


@dataclass(frozen=True)
class Pairing:
    pools: list[Pool]
    warnings: list[str]


def pair_up(
    repeats: Repeats, required: Sequence[str], others: Sequence[str], window: Window | None
) -> Pairing:
    """The `required` channels first, then the `others`, or else all that share their clock."""
    recording = repeats.runs[0].recording
    names = list(dict.fromkeys(recording.find(name)[1].name for name in (*required, *others)))
    warnings: list[str] = []
    if not others:
        names, warnings = _filled_up(recording, names)
    if len(names) < 2:
        message = f"A correlation needs two channels on one clock, and there is only {names[0]}."
        raise RefusalError(error("one-channel", message))
    pools = [Pool.of(repeats, name, window) for name in names]
    for pool in pools[1:]:
        for run, first, part in zip(repeats.runs, pools[0].parts, pool.parts, strict=True):
            if not _same_clock(first.axis, part.axis):
                message = (
                    f"{first.name} and {part.name} were not sampled at the same times, so their "
                    "samples do not pair up. Choose channels of one clock."
                )
                raise RefusalError(error("two-clocks", message, file=run.label))
    return Pairing(pools, warnings + [each for pool in pools for each in pool.converted])


def _filled_up(recording: Recording, named: list[str]) -> tuple[list[str], list[str]]:
    """A raw channel is passed over for the one that was calibrated from it."""
    fullest = max(recording.axes, key=lambda axis: len(axis.channels))
    clock = recording.find(named[0])[0] if named else fullest
    passed_over = {channel.calibrated_from for channel in recording.channels} | set(named)
    names, elsewhere, warnings = list(named), list[str](), []
    for axis in recording.axes:
        found = [channel.name for channel in axis.channels if channel.name not in passed_over]
        (names if _same_clock(axis, clock) else elsewhere).extend(found)
    if elsewhere:
        warnings.append(f"Left out, since they have another clock: {', '.join(elsewhere)}.")
    if len(names) > MOST_CHANNELS:
        warnings.append(
            f"Only the first {MOST_CHANNELS} of {len(names)} channels were compared. To compare "
            "others, name them under channels."
        )
    return names[:MOST_CHANNELS], warnings


def _same_clock(one: Axis, other: Axis) -> bool:
    if one.seconds is None or other.seconds is None or one.seconds is other.seconds:
        return one.seconds is other.seconds and len(one) == len(other)
    return np.array_equal(one.seconds[:], other.seconds[:], equal_nan=True)
