"""A part of a recording: some channels, over a window of time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from formats.fields.field import Field
from formats.findings import RefusalError, error
from formats.recording import Axis, Recording
from formats.samples import PIECE, Samples, Stretch, pieces

Window = tuple[float | None, float | None]
"""Start and end in seconds, both included; None leaves that end open."""

WHOLE: Window = (None, None)

_SLACK = 1e-9
"""Lets an end include the sample that was meant, as 0.3 should 0.1 + 0.2."""


def select(recording: Recording, channels: Sequence[str] = (), window: Window = WHOLE) -> Recording:
    """The named channels, or all, within `window`. An axis with no sample there is left out."""
    wanted = {recording.find(name)[1].name for name in channels}
    axes = [
        replace(axis, channels=kept)
        for axis in recording.axes
        if (kept := tuple(c for c in axis.channels if c.name in wanted or not wanted))
    ]
    parts = tuple(part for axis in axes if (part := _within(axis, window)) is not None)
    if not parts:
        raise _empty_window(axes[0], window)
    return replace(recording, axes=parts, field=_field_of(recording, parts[0]))


def _field_of(recording: Recording, first: Axis) -> Field | None:
    """The vector maps go with the first channel, which counts their valid vectors."""
    frames = recording.axes[0]
    if recording.field is None or first.channels[0].name != frames.channels[0].name:
        return None
    if len(first) == len(frames):
        return recording.field
    kept = first.channels[0].values
    if not isinstance(kept, Stretch):
        message = "The frames' times run backwards, so a window cannot be cut. Take the whole run."
        raise RefusalError(error("bad-window", message))
    return recording.field.only(kept.positions)


def _within(axis: Axis, window: Window) -> Axis | None:
    if window == WHOLE:
        return axis
    start, end = _limits(window)
    seconds = _clock(axis)
    inside = np.concatenate([(piece >= start) & (piece <= end) for piece in pieces(seconds)])
    count = int(np.count_nonzero(inside))
    if not count:
        return None
    first = int(inside.argmax())
    consecutive = inside[first : first + count].all()

    def part(samples: Samples) -> Samples:
        if consecutive:
            return Stretch(samples, range(first, first + count))
        starts = range(0, len(samples), PIECE)
        return np.concatenate([samples[i : i + PIECE][inside[i : i + PIECE]] for i in starts])

    channels = tuple(replace(channel, values=part(channel.values)) for channel in axis.channels)
    return Axis(None if axis.seconds is None else part(axis.seconds), channels)


def _limits(window: Window) -> tuple[float, float]:
    start, end = window
    if start is not None and end is not None and start > end:
        message = f"The window starts at {start:g}, after its end at {end:g}. Swap them."
        raise RefusalError(error("bad-window", message))
    return (-np.inf if start is None else start - _SLACK, np.inf if end is None else end + _SLACK)


def _clock(axis: Axis) -> Samples:
    """Where there is no time, a window counts samples from zero."""
    return np.arange(len(axis), dtype=float) if axis.seconds is None else axis.seconds


def _empty_window(axis: Axis, window: Window) -> RefusalError:
    clock = _clock(axis)[:]
    unit = "samples" if axis.seconds is None else "s"
    start = "the start" if window[0] is None else f"{window[0]:g}"
    end = "the end" if window[1] is None else f"{window[1]:g}"
    return RefusalError(
        error(
            "empty-window",
            f"No sample lies in the window from {start} to {end}. The record runs from "
            f"{np.nanmin(clock):g} to {np.nanmax(clock):g} {unit}: choose a window inside that.",
        )
    )
