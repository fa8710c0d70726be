"""Settling the names and units of a recording's channels."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from formats.english import listed
from formats.fields.field import RESERVED_NAMES
from formats.findings import Finding, RefusalError, error, note, warning
from formats.names import channel_names
from formats.recording import Channel, Recording
from formats.units import AmbiguousUnitError, UnitError, udunits


def _replaced(
    recording: Recording, channels: Iterable[Channel], findings: Iterable[Finding]
) -> Recording:
    rest = iter(channels)
    axes = tuple(
        replace(axis, channels=tuple(next(rest) for _ in axis.channels)) for axis in recording.axes
    )
    return replace(recording, axes=axes, findings=(*recording.findings, *findings))


def with_names(recording: Recording) -> Recording:
    channels = recording.channels
    taken = RESERVED_NAMES if recording.field else ()
    wanted = (channel.name or channel.original_name for channel in channels)
    names = channel_names([*taken, *wanted])[len(taken) :]
    named = [replace(channel, name=name) for channel, name in zip(channels, names, strict=True)]
    changes = [f'"{c.original_name}" is {c.name}' for c in named if c.name != c.original_name]
    message = f"Names were made legal and unique: {listed(changes, 40)}."
    return _replaced(recording, named, [note("renamed", message)] if changes else [])


def with_units(recording: Recording, stated: Mapping[str, str]) -> Recording:
    """Units as a person `stated` them by channel, and otherwise as the file has them."""
    findings: list[Finding] = []
    channels = [_settled(channel, stated, findings) for channel in recording.channels]
    names = {name for channel in channels for name in (channel.name, channel.original_name)}
    times = [each.place for each in recording.findings if each.code == "time-column"]
    names |= {name for name in stated if f"column {name}" in times}
    names |= set(RESERVED_NAMES if recording.field else ())
    if unused := [name for name in stated if name not in names]:
        message = f"A unit is given for {', '.join(unused)}, but no channel here has that name."
        findings.append(note("units-unused", message))
    return _replaced(recording, channels, findings)


def restated(name: str, own: str, given: str, place: str) -> Finding:
    """That a person's unit took the place of the file's `own`: a doubt, if that meant another.

    A unit that is stated for one file which lacks it holds for all the files of a deposit.
    """
    message = f'The unit is {given}, as stated; the file says "{own}". No value is converted.'
    with suppress(UnitError):
        if udunits(own, channel=name) != udunits(given, channel=name):
            message += " If the file is right, deposit it without that statement."
            return warning("units-stated", message, place=place, setting="units")
    return note("units-stated", message, place=place, setting="units")


def _settled(channel: Channel, stated: Mapping[str, str], findings: list[Finding]) -> Channel:
    where = {"place": f"channel {channel.name}", "setting": "units"}
    own = (channel.original_units or "").strip()
    if given := stated.get(channel.name) or stated.get(channel.original_name):
        try:
            units = udunits(given, channel=channel.original_name)
        except UnitError as fault:
            raise RefusalError(error("bad-units", str(fault), **where)) from None
        if own and own != given:
            findings.append(restated(channel.original_name, own, given, where["place"]))
        return replace(channel, units=units, original_units=own or given)
    if channel.units:
        return channel
    code, cause = "no-units", "The file gives no unit (a pure number is 1)."
    try:
        if own:
            return replace(channel, units=udunits(own, channel=channel.original_name))
    except UnitError as fault:
        code = "ambiguous-units" if isinstance(fault, AmbiguousUnitError) else "unknown-units"
        cause = str(fault)
    remedy = (
        f"Pass --units {channel.name}=UNIT, or set reading: {{units: {{{channel.name}: UNIT}}}} "
        "in campaign.yaml."
    )
    findings.append(warning(code, f"{cause} {remedy}", **where))
    return channel
