"""Repeats that were recorded in different units, brought into those of the first."""

from dataclasses import replace
from functools import partial

import numpy as np

from formats import units
from formats.english import listed
from formats.facts import UNKNOWN
from formats.findings import RefusalError, error
from formats.recording import Channel
from formats.samples import Mapped
from reporting.targets import Repeats, RunTarget


def in_common_unit(repeats: Repeats, name: str | None) -> tuple[Repeats, list[str]]:
    """The runs with the channel `name` in the first run's unit, and a warning if any changed."""
    pairs = [(run, run.channel(name)) for run in repeats.runs]
    first, wanted = pairs[0]
    runs = tuple(_converted(run, own, first, wanted) for run, own in pairs)
    changed = [run.name for run, own in pairs if _unit(own) != _unit(wanted)]
    if not changed:
        return repeats, []
    warning = (
        f"{wanted.original_name or wanted.name} has another unit in {listed(changed)}, "
        f"and was converted to {_shown(wanted)}, as in {first.name}."
    )
    return Repeats(runs), [warning]


def _converted(run: RunTarget, own: Channel, first: RunTarget, wanted: Channel) -> RunTarget:
    if _unit(own) == _unit(wanted):
        return run
    convert = partial(units.convert, from_units=_unit(own), to_units=_unit(wanted))
    try:
        convert(1.0)
    except units.UnitError:
        message = (
            f"The channel is in {_shown(wanted)} in {first.name} and in {_shown(own)} in "
            f"{run.name}, and one cannot be converted to the other. Check the channel and its unit."
        )
        raise RefusalError(error("mixed-units", message, file=run.label)) from None
    values = Mapped(own.values, lambda x: convert(x.astype(np.float64)), np.dtype(np.float64))
    changed = replace(own, values=values, units=wanted.units)
    axes = tuple(
        replace(axis, channels=tuple(changed if each is own else each for each in axis.channels))
        for axis in run.recording.axes
    )
    return replace(run, recording=replace(run.recording, axes=axes))


def _unit(channel: Channel) -> str:
    return channel.units or UNKNOWN


def _shown(channel: Channel) -> str:
    return "no stated unit" if _unit(channel) == UNKNOWN else units.display(channel.units) or "1"
