"""Settling the time of a recording: its direction, its rate, and the zone of its start."""

from dataclasses import replace

import numpy as np

from formats.findings import note, warning
from formats.hints import Hints
from formats.recording import Axis, Recording
from formats.samples import PIECE, Samples
from formats.start import needs_zone, with_zone
from formats.timing import EvenSeconds, Shifted, is_newest_first, turned_round

_FROM_RATE = ("time-from-rate", "absent-frames")
"""The findings of a reader that has made its own use of a stated rate."""
_GLANCE = slice(0, 1000)
_DRIFT = 1e-3
"""How far the clocks of a computer and of its converter may run apart, as a share of the time."""


def with_settled_time(recording: Recording, hints: Hints) -> Recording:
    return _with_zone(with_time(_oldest_first(recording), hints.rate), hints.timezone)


def _oldest_first(recording: Recording) -> Recording:
    backwards = [
        axis.seconds is not None and is_newest_first(axis.seconds) for axis in recording.axes
    ]
    if recording.field or not any(backwards):
        return recording
    pairs = zip(recording.axes, backwards, strict=True)
    axes = tuple(turned_round(axis) if turn else axis for axis, turn in pairs)
    finding = note("newest-first", "The file runs newest first, and was turned round.")
    return replace(recording, axes=axes).noting(finding)


def with_time(recording: Recording, stated_rate: float | None) -> Recording:
    """A rate gives time to the samples that have none of their own."""
    if all(axis.seconds is not None for axis in recording.axes):
        return _with_own_time(recording, stated_rate)
    rate = stated_rate or recording.facts.rate
    if rate is None and recording.field:
        message = "The frames have no time. A phase average needs it: pass --rate HZ."
        return recording.noting(note("untimed-frames", message, setting="rate"))
    if rate is None:
        message = (
            "The file has no time. Pass --rate HZ or --time-column NAME, or set rate or "
            "time_column under reading in campaign.yaml."
        )
        return recording.noting(warning("no-time", message, setting="rate"))
    axes = tuple(_at_rate(axis, rate) for axis in recording.axes)
    finding = note("time-from-rate", f"Time is counted from the first sample, at {rate:g} Hz.")
    return replace(recording, axes=axes).noting(finding)


def _at_rate(axis: Axis, rate: float) -> Axis:
    return replace(axis, seconds=EvenSeconds(len(axis), rate)) if axis.seconds is None else axis


def _with_own_time(recording: Recording, rate: float | None) -> Recording:
    seconds = recording.axes[0].seconds
    if len(recording.axes) == 1 and seconds is not None and _is_coarse(seconds):
        return _with_coarse_time(recording, seconds, rate)
    if rate is None or any(each.code in _FROM_RATE for each in recording.findings):
        return recording
    message = f"The file has its own time, so the rate of {rate:g} Hz was not used."
    return recording.noting(note("rate-unused", message))


def _is_coarse(seconds: Samples) -> bool:
    """Whether many rows repeat the time before, as under a clock that shows whole seconds."""
    first = seconds[_GLANCE]
    repeats = int((first[1:] == first[:-1]).sum())
    return repeats > 2 and 20 * repeats >= len(first)


def _with_coarse_time(recording: Recording, seconds: Samples, rate: float | None) -> Recording:
    findings = tuple(each for each in recording.findings if each.code != "time-repeats")
    recording = replace(recording, findings=findings)
    cause = "The file's clock is too coarse to tell the time of each sample."
    if rate is None or not _keeps_step(seconds, rate):
        misfit = f" It does not keep step with {rate:g} Hz." if rate else ""
        message = (
            f"{cause}{misfit} Rates, periods and spectra may be wrong until the sample rate is "
            "stated. Pass --rate HZ, or give it in the run log's rate column."
        )
        return recording.noting(warning("coarse-time", message, setting="rate"))
    even = Shifted(EvenSeconds(len(seconds), rate), float(seconds[0:1][0]))
    timed = replace(recording, axes=(replace(recording.axes[0], seconds=even),))
    return timed.noting(note("time-from-rate", f"{cause} Time is counted at {rate:g} Hz."))


def _keeps_step(seconds: Samples, rate: float) -> bool:
    """Whether counting at `rate` stays within a tick of the clock, give or take its drift."""
    origin, tick, worst = float(seconds[0:1][0]), np.inf, 0.0
    for first in range(0, len(seconds), PIECE):
        piece = seconds[first : first + PIECE + 1]
        steps = np.diff(piece)
        tick = steps[steps > 0].min(initial=tick)
        counted = np.arange(first, first + len(piece)) / rate
        worst = max(worst, (np.abs(piece - origin - counted) - _DRIFT * counted).max())
    return bool(worst <= tick + 1 / rate)


def _with_zone(recording: Recording, zone: str | None) -> Recording:
    start = recording.facts.start
    if start is None or zone is None or not needs_zone(start):
        return recording
    try:
        start = with_zone(start, zone)
        finding = note("zone-assumed", f"The file's clock has no zone; {zone} was taken.")
    except ValueError as fault:
        start, finding = None, warning("ambiguous-start", str(fault), setting="start")
    facts = recording.facts.model_copy(update={"start": start})
    return replace(recording, facts=facts).noting(finding)
