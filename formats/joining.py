"""One run from the recordings of several acquisition systems."""

from collections.abc import Sequence
from dataclasses import replace

from formats import limits
from formats.facts import RunFacts
from formats.findings import Finding, note, warning
from formats.recording import Axis, Recording
from formats.start import instant, needs_zone, precision
from formats.timing import Shifted

_FAR_APART_SECONDS = 1800


def joined(parts: Sequence[tuple[str, Recording]]) -> Recording:
    """The axes of named recordings on one origin. Where their facts differ, the first wins.

    Only the first may have a field.
    """
    recordings = [recording for _, recording in parts]
    limits.check_channels(sum(len(recording.channels) for recording in recordings))
    facts = RunFacts()
    for recording in reversed(recordings):
        facts = facts.overlaid(recording.facts)
    findings = [finding for recording in recordings for finding in recording.findings]
    if starts := _comparable_starts(recordings):
        instants = [instant(start, None) for start in starts]
        delays = [(each - min(instants)).total_seconds() for each in instants]
        facts = facts.model_copy(update={"start": starts[delays.index(0)]})
        findings += [_delay_noted(name, by) for (name, _), by in zip(parts, delays, strict=True)]
    else:
        delays = [0.0] * len(parts)
        message = "The files' starts cannot be compared, so all are taken to share one time zero."
        findings.append(note("common-origin", message))
    pairs = zip(recordings, delays, strict=True)
    axes = tuple(_delayed(axis, by) for recording, by in pairs for axis in recording.axes)
    formats = "+".join(dict.fromkeys(recording.format for recording in recordings))
    return Recording(formats, axes, facts, tuple(findings), recordings[0].field)


def _comparable_starts(recordings: Sequence[Recording]) -> list[str]:
    """Every recording's start, if each has a time of day and all or none have a zone."""
    stated = (recording.facts.start for recording in recordings)
    starts = [start for start in stated if start and precision(start) == "time"]
    alike = len({needs_zone(start) for start in starts}) == 1
    return starts if alike and len(starts) == len(recordings) else []


def _delay_noted(file: str, seconds: float) -> Finding:
    message = f"By its own clock, this file begins {seconds:.6f} s after the run's start."
    if seconds < _FAR_APART_SECONDS:
        return note("shifted", message, file=file)
    return warning("shifted", f"{message} Check the clocks and their zones.", file=file)


def _delayed(axis: Axis, seconds: float) -> Axis:
    if axis.seconds is None or not seconds:
        return axis
    return replace(axis, seconds=Shifted(axis.seconds, seconds))
