"""HBM catman ``.bin``: a header, then each channel's samples in turn, in 2, 4 or 8 bytes."""

import math
import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from formats.clocks import Clock, even_seconds, on_one_origin
from formats.findings import Finding, note, warning
from formats.header_facts import header_facts
from formats.hints import Hints
from formats.readers import catman_test_file
from formats.readers.beside import beside, only_a_header
from formats.readers.catman_header import ChannelHeader, read_header
from formats.readers.reader import Reader
from formats.recording import Channel, Recording
from formats.samples import PIECE, Mapped, Samples, Stretch, pieces
from formats.spool import Spool
from formats.text.decoding import head_text, is_text
from formats.text.source import first_bytes
from formats.unpacking import plain_file

_FILE_IDS = range(5010, 5020)
_FULL_SCALE = 32767
"""Two-byte values count the steps from a channel's least value to its greatest."""
_OVERFLOW = -1e6
_TIME = re.compile(r"(?i)(time|zeit|temps)\b.*")

Signal = tuple[ChannelHeader, Channel]


def _is_test_file(head: bytes) -> bool:
    return head_text(head[:100]).startswith(catman_test_file.TITLE)


def recognises(head: bytes) -> bool:
    is_data = int.from_bytes(head[:2], "little") in _FILE_IDS and not is_text(head[:200])
    return is_data or _is_test_file(head)


def companions(path: Path) -> tuple[Path, ...]:
    return beside(path, ".TST")


def read(path: Path, hints: Hints) -> Recording:
    if _is_test_file(first_bytes(path, 100)):
        raise only_a_header(".bin")
    findings: list[Finding] = []
    with plain_file(path) as plain, plain.open("rb") as file:
        header = read_header(file, hints.encoding)
        file.seek(header.data_offset)
        signals = list(_signals(file, header.channels, findings))
    axes, start = on_one_origin(_by_clock(signals, findings))
    stated: dict[str, Any] = {"start": start, "software": "catman", "notes": header.comment}
    for companion in companions(path):
        stated |= catman_test_file.stated_facts(companion, start, hints.encoding)
    facts, doubts = header_facts(stated)
    overflows = filter(None, (_overflow(channel) for _, channel in signals))
    return Recording(READER.name, axes, facts, (*findings, *overflows, *doubts))


def _signals(
    file: BinaryIO, headers: tuple[ChannelHeader, ...], findings: list[Finding]
) -> Iterator[Signal]:
    for index, header in enumerate(headers):
        later = ", ".join(each.name for each in headers[index + 1 : index + 41]) or "none"
        if header.count and header.value_bytes is None:
            message = f"Left out: {header.name}, which is not numbers, and any after it ({later})."
            findings.append(warning("skipped", f"{message} Save the file without it."))
            return
        values = _samples(file, header) if header.count else Spool()
        measured = header.measured_units if header.measured_units != header.units else None
        yield (
            header,
            Channel(header.name, values, header.units or None, measured_units=measured or None),
        )
        if len(values) < header.count:
            message = (
                f"The file is cut short: {header.name} has {len(values):,} of its "
                f"{header.count:,} samples, and the channels after it ({later}) are lost."
            )
            findings.append(warning("truncated", message))
            return


def _samples(file: BinaryIO, header: ChannelHeader) -> Samples:
    is_scaled = header.value_bytes == 2
    least, greatest = struct.unpack("<dd", file.read(16).ljust(16, b"\0")) if is_scaled else (0, 0)
    dtype = np.dtype("<u2" if is_scaled else f"<f{header.value_bytes}")
    spool = Spool(dtype.type)
    while data := file.read(min(PIECE, header.count - len(spool)) * dtype.itemsize):
        spool.append(np.frombuffer(data, dtype, len(data) // dtype.itemsize))
    if not is_scaled:
        return spool
    step = (greatest - least) / _FULL_SCALE
    if not math.isfinite(step * 4 * _FULL_SCALE + least):
        raise ValueError(f"the scale of {header.name} is not a number")
    return Mapped(spool, lambda steps: steps * step + least, np.dtype(np.float64))


def _by_clock(signals: list[Signal], findings: list[Finding]) -> dict[Clock, list[Channel]]:
    """A time channel states its step as a single, so it joins the channels of nearly that step."""
    groups: defaultdict[object, list[Signal]] = defaultdict(list)
    for header, channel in signals:
        step = header.step and np.float32(header.step * 1000)
        groups[len(channel.values), step, header.start].append((header, channel))
    times = [pair for pair in signals if pair[0].units == "s" and _TIME.fullmatch(pair[0].name)]
    return {
        _clock(group, times, findings): [channel for _, channel in group]
        for group in groups.values()
    }


def _clock(group: list[Signal], times: list[Signal], findings: list[Finding]) -> Clock:
    """The header's step, which is exact, unless the time channel shows that time was not even."""
    header, channel = next((pair for pair in group if pair not in times), group[0])
    count = len(channel.values)
    fitting = (
        pair for pair in times if pair[0].count == header.count and len(pair[1].values) >= count
    )
    time = min(
        fitting, key=lambda pair: abs((pair[0].step or 0) - (header.step or 0)), default=None
    )
    if time is None or not count:
        return Clock(even_seconds(count, header.step) if header.step else None, header.start)
    recorded = Mapped(Stretch(time[1].values, range(count)), np.asarray, np.dtype(np.float64))
    even = even_seconds(count, header.step, float(recorded[:1][0])) if header.step else None
    if even is None or not _agree(recorded, even, time[0]):
        findings.append(note("time-column", f"Time is {time[0].name}."))
        return Clock(recorded, header.start)
    message = (
        f"Time is counted in the header's steps of {header.step:g} s, as {time[0].name} confirms."
    )
    findings.append(note("time-from-rate", message))
    return Clock(even, header.start)


def _agree(recorded: Samples, even: Samples, time: ChannelHeader) -> bool:
    span = time.count * (time.step or 0) + abs(float(even[:1][0]))
    rounding = span * (2 / _FULL_SCALE if time.value_bytes == 2 else 5e-7)
    pairs = zip(pieces(recorded), pieces(even), strict=True)
    return all(np.allclose(one, other, rtol=0, atol=rounding) for one, other in pairs)


def _overflow(channel: Channel) -> Finding | None:
    count = sum(int(np.count_nonzero(piece == _OVERFLOW)) for piece in pieces(channel.values))
    message = (
        f"{count:,} of {len(channel.values):,} samples are -1000000, which catman writes on "
        "overflow or with no sensor. They are kept as written: do not take them for readings."
    )
    return warning("overflow", message, place=f"channel {channel.original_name}") if count else None


READER = Reader("catman", "HBM catman", recognises, read, companions)
