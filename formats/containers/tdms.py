"""NI TDMS: channels in groups, timed by their waveform properties or by a channel of times."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from nptdms import TdmsFile

from formats import limits
from formats.clocks import Clock, even_seconds, on_one_origin
from formats.containers.contents import LeftOut
from formats.containers.tdms_samples import noting_damage, spooled, why_unreadable
from formats.containers.time_columns import (
    clock_of,
    is_chosen,
    is_declined,
    looks_like_time,
    not_found,
)
from formats.findings import Finding, warning
from formats.header_facts import header_facts
from formats.hints import Hints
from formats.names import channel_name
from formats.recording import Channel, Recording
from formats.spool import Spool
from formats.units import split_heading

_TIMESTAMPS = "microseconds since 1970-01-01"
_UNSET_YEAR = 1904
_FACTS = {
    "operator": ("operator", "author"),
    "software": ("software", "writername"),
    "facility": ("facility",),
    "process": ("process",),
    "computer": ("computer",),
}


class _Waveform(NamedTuple):
    length: int
    step: float | None
    offset: float = 0.0
    zero: datetime | None = None

    @property
    def is_placeholder(self) -> bool:
        """LabVIEW gives an array that has no timing a step of 1 and no start."""
        return self.step == 1 and self.zero is None

    @property
    def is_timed(self) -> bool:
        return self.step is not None and not self.is_placeholder


class _Signal(NamedTuple):
    group: str
    name: str
    """Less any unit."""
    channel: Channel
    waveform: _Waveform


@contextmanager
def opened(path: Path, hints: Hints) -> Iterator[Recording]:
    findings: list[Finding] = []
    # Given an open file, npTDMS does not trust an index file that lies beside it.
    with noting_damage(findings), path.open("rb") as stream, TdmsFile.open(stream) as file:
        signals = _signals(file, findings)
        stated = _stated(file.properties)
    axes, start = on_one_origin(_by_clock(signals, hints, findings))
    facts, doubts = header_facts(stated | {"start": start})
    yield Recording("tdms", axes, facts, (*dict.fromkeys(findings), *doubts))


def _signals(file: Any, findings: list[Finding]) -> list[_Signal]:
    left_out, readable = LeftOut(), []
    for group in file.groups():
        for channel in group.channels():
            if reason := len(channel) and why_unreadable(channel, group, file):
                left_out.add(f"{group.name}/{channel.name}", reason)
            else:
                readable.append(channel)
    findings += left_out.findings()
    limits.check_channels(len(readable))
    spools = spooled(file, readable)
    in_groups = len({channel.group_name for channel in readable}) > 1
    return [_signal(each, spools.get(each.path, Spool()), in_groups) for each in readable]


def _signal(source: Any, values: Spool, in_groups: bool) -> _Signal:
    about = source.properties
    units = str(about.get("unit_string") or about.get("NI_UnitDescription") or "")
    name, heading_units = (source.name, units) if units else split_heading(source.name)
    channel = Channel(
        source.name,
        values,
        _TIMESTAMPS if source.dtype.kind == "M" else heading_units,
        name=channel_name(name),
        long_name=f"{source.group_name}: {name}" if in_groups else None,
    )
    return _Signal(source.group_name, name, channel, _waveform(about, len(values)))


def _waveform(about: Mapping[str, Any], count: int) -> _Waveform:
    step, zero = float(about.get("wf_increment", 0)), about.get("wf_start_time")
    offset = float(about.get("wf_start_offset", 0))
    if not (0 < step < np.inf and np.isfinite(offset)) or about.get("wf_xunit_string") == "Hz":
        return _Waveform(count, None)
    if (
        isinstance(zero, np.datetime64)
        and isinstance(moment := zero.item(), datetime)
        and moment.year > _UNSET_YEAR
    ):
        return _Waveform(count, step, offset, moment.replace(tzinfo=UTC))
    return _Waveform(count, step, offset)


def _by_clock(
    signals: list[_Signal], hints: Hints, findings: list[Finding]
) -> dict[Clock, list[Channel]]:
    times = _time_channels(signals, hints)
    clocks: dict[object, Clock] = {}
    timed: defaultdict[Clock, list[Channel]] = defaultdict(list)
    left_out = LeftOut()
    for signal in signals:
        time = times.get((signal.group, signal.waveform.length))
        key = (time.group, time.waveform.length) if time else signal.waveform
        if key not in clocks and time:
            clocks[key], finding = clock_of(time.name, time.channel, hints)
            findings.append(finding)
        elif key not in clocks:
            clocks[key] = _waveform_clock(signal.waveform, hints, findings)
        if signal.channel.original_units != _TIMESTAMPS:
            timed[clocks[key]].append(signal.channel)
        elif signal is not time:
            left_out.add(f"{signal.group}/{signal.name}", "they are dates")
    is_untimed = not times and all(clock.seconds is None for clock in timed)
    if is_untimed and hints.time_column and not is_declined(hints):
        raise not_found(hints, (signal.channel for signal in signals))
    findings += left_out.findings()
    return timed


def _time_channels(signals: list[_Signal], hints: Hints) -> dict[tuple[str, int], _Signal]:
    """For each group and length, the channel that a person chose; or else, unless waveform
    properties give the time, the first that looks like it."""
    signals = [each for each in signals if each.waveform.length and not is_declined(hints)]
    timed = {(each.group, each.waveform.length) for each in signals if each.waveform.is_timed}
    times = [each for each in signals if is_chosen(each.name, each.channel, hints)] or [
        each
        for each in signals
        if (each.group, each.waveform.length) not in timed
        and looks_like_time(each.name, each.channel)
    ]
    return {(each.group, each.waveform.length): each for each in reversed(times)}


def _waveform_clock(waveform: _Waveform, hints: Hints, findings: list[Finding]) -> Clock:
    if waveform.step is None or (waveform.is_placeholder and hints.rate):
        return Clock(None)
    if waveform.is_placeholder:
        message = (
            "Some channels have a step of 1 s and no start, as LabVIEW writes when it is given no "
            "timing. If that is not their step, pass --rate HZ."
        )
        findings.append(warning("default-step", message, setting="rate"))
    return Clock(even_seconds(waveform.length, waveform.step, waveform.offset), waveform.zero)


def _stated(properties: Mapping[str, Any]) -> dict[str, Any]:
    texts = {
        key.strip(): str(value).strip()
        for key, value in properties.items()
        if not isinstance(value, bytes)
    }
    folded = {key.lower(): text for key, text in texts.items() if text}
    facts = {fact: next(filter(None, map(folded.get, keys)), None) for fact, keys in _FACTS.items()}
    own = {k: text for k, text in texts.items() if 0 < len(text) <= 200 and not k.startswith("NI_")}
    return facts | {"meta": dict(list(own.items())[:50])}
