"""The time and the unit of an LVM channel, where the file states them in more than one way."""

import math
from collections.abc import Iterator

from formats.findings import Finding, note, warning
from formats.readers.lvm.segment import Key
from formats.readers.lvm.track import Track
from formats.recording import Channel
from formats.samples import Samples
from formats.units import UnitError, is_unit, split_heading, udunits

_DECIMALS = 6
"""Those of ``Delta_X``."""


def seconds_of(track: Track, findings: list[Finding]) -> Samples | None:
    if not _is_time(track):
        return None
    if (seconds := track.by_x()) is not None:
        return seconds
    if track.has_x:
        message = "The x column restarts, stands still or has gaps, so time comes from Delta_X."
        findings.append(warning("x-unusable", message))
    if track.was_moved:
        message = "By their headers some segments overlap, so each was put after the one before."
        findings.append(warning("segments-overlap", message))
    findings += _rounding(track)
    return track.by_header()


def _rounding(track: Track) -> Iterator[Finding]:
    step = track.step(track.first.trace)
    if track.rate and step == 1 / track.rate:
        yield note(
            "time-from-rate", f"Delta_X agrees with the stated {track.rate:g} Hz, which was used."
        )
    elif _seems_rounded(step):
        drift = 3600 * 0.5 * 10**-_DECIMALS / step
        message = (
            f"Delta_X is rounded to {step:.6f} s, so time may drift {drift:.2g} s an hour. "
            "Pass the true rate with --rate HZ, or set rate in the run log."
        )
        yield warning("rounded-step", message, setting="rate")


def _seems_rounded(step: float) -> bool:
    uses_its_decimals = round(step, _DECIMALS) == step != round(step, _DECIMALS - 2)
    return uses_its_decimals and step < 0.1 and not math.isclose(1 / step, round(1 / step))


def other_dimension(track: Track) -> list[Channel]:
    """An x that is not time, such as the frequency of a spectrum, is a channel."""
    x = None if _is_time(track) else track.by_x() or track.by_header()
    return [] if x is None else [Channel(track.first.trace.key.dimension, x)]


def _is_time(track: Track) -> bool:
    return track.first.trace.key.dimension.casefold() in ("time", "zeit", "temps")


def units_of(key: Key, findings: list[Finding]) -> str | None:
    """A unit in the channel's name wins: the label stays at Volts when a signal is scaled."""
    _, named = split_heading(key.name)
    if not (named and key.label and _are_different(named, key.label)):
        return key.label or named
    message = f"Its name says {named} and its label says {key.label}; {named} was taken."
    findings.append(warning("two-units", message, place=f"channel {key.name}", setting="units"))
    return named


def _are_different(named: str, label: str) -> bool:
    try:
        return udunits(named) != udunits(label)
    except UnitError:
        return named != label and is_unit(named)
