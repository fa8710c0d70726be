"""Nortek Vectrino ``.dat`` and ``.vna``: rows with no headings, described by a ``.hdr`` file.

A row has perhaps a file mark and a time, then a counter, eight status bits, and four values each
of velocity, amplitude, signal-to-noise ratio and correlation. The ``.hdr`` lists the status before
the counter, wrongly, so the columns are placed by where the bits stand.
"""

import re
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.facts import RunFacts
from formats.findings import note, warning
from formats.header_facts import header_facts
from formats.hints import Hints
from formats.readers import vectrino_header
from formats.readers.beside import beside, only_a_header, small_text
from formats.readers.number_rows import NumberRows, combined, first_lines, head_lines, read_rows
from formats.readers.reader import Reader
from formats.recording import Channel, Recording
from formats.samples import Samples, pieces
from formats.spool import Spool
from formats.text.body import Body
from formats.text.cells import SPACES
from formats.text.source import TextFile

_ROW = re.compile(r"\s*(\d+\s+)?(\d+[.,]\d+\s+)?\d+\s+[01]{8}(?:\s+-?[\d.,]+){16}\s*")
_GLANCE = 5
_MARK, _TIME, _COUNTER, _STATUS = "File mark", "Time", "Ensemble counter", "Status"
_VELOCITIES = {
    "Velocity (Beam1|X)": "u",
    "Velocity (Beam2|Y)": "v",
    "Velocity (Beam3|Z)": "w1",
    "Velocity (Beam4|Z2)": "w2",
}
_UNITS = dict.fromkeys(_VELOCITIES, "m/s") | {
    f"{quantity} (Beam{beam})": units
    for quantity, units in (("Amplitude", "counts"), ("SNR", "dB"), ("Correlation", "%"))
    for beam in range(1, 5)
}


def _first_row(lines: list[str]) -> re.Match[str] | None:
    """A file with headings of its own is a plain table."""
    filled = [line for line in lines if line.strip()][:_GLANCE]
    is_headed = (
        bool(filled) and len(filled[0].split()) > len(_UNITS) and filled[0].strip()[0].isalpha()
    )
    return None if is_headed else next(filter(None, map(_ROW.fullmatch, filled)), None)


def recognises(head: bytes) -> bool:
    lines = head_lines(head)
    return bool(_first_row(lines)) or vectrino_header.is_header("\n".join(lines))


def companions(path: Path) -> tuple[Path, ...]:
    return beside(path, ".hdr")


def read(path: Path, hints: Hints) -> Recording:
    text = TextFile(path, hints.encoding)
    if (row := _first_row(first_lines(text))) is None:
        raise only_a_header(".dat")
    names = [*[_MARK] * bool(row[1]), *[_TIME] * bool(row[2]), _COUNTER, _STATUS, *_UNITS]
    rows = read_rows(text.blocks(), 1, names, Body(len(names), SPACES, len(names)), hints.decimal)
    columns = dict(zip(names, rows.columns, strict=True))
    header = "".join(small_text(each, hints.encoding) for each in companions(path))
    entries = vectrino_header.entries_of(header)
    rows.expect(entries.get("Number of measurements"))
    stated, doubts = header_facts(vectrino_header.stated_facts(entries))
    seconds = (
        columns.pop(_TIME) if _TIME in columns else _counted(columns[_COUNTER], stated.rate, rows)
    )
    axis = rows.axis(seconds, _channels(columns, entries.get("Coordinate system"), rows))
    start = vectrino_header.first_measurement(entries, hints.day_first, rows.findings)
    if start and axis.seconds is not None and len(axis):
        start -= timedelta(seconds=axis.seconds[:1][0])
    facts = stated.overlaid(RunFacts(start=start and start.isoformat())).model_copy(
        update={"rate": None}
    )
    return Recording(READER.name, (axis,), facts, (*text.findings, *rows.findings, *doubts))


def _channels(
    columns: dict[str, Samples], system: str | None, rows: NumberRows
) -> Iterator[Channel]:
    if system is None:
        message = "No .hdr file states the coordinate system, so XYZ was taken: u, v, w1 and w2."
        rows.findings.append(note("no-header", message))
    short_names = _VELOCITIES if system in (None, "XYZ") else {}
    for name, values in columns.items():
        samples = combined([values], _value_of_bits) if name == _STATUS else values
        yield Channel(name, samples, _UNITS.get(name, "1"), name=short_names.get(name, ""))


def _value_of_bits(digits: NDArray[Any]) -> NDArray[Any]:
    """67, for the 01000011 that was read as a decimal number."""
    return np.sum([digits // 10**place % 10 * 2**place for place in range(8)], axis=0)


def _counted(counter: Samples, rate: float | None, rows: NumberRows) -> Samples | None:
    """Time from the counter, so that a lost sample leaves a gap. It wraps at 8, 16 or 24 bits."""
    counts, skips = Spool(), 0
    first = previous = None
    turned = 0.0
    for piece in pieces(counter):
        known = np.isfinite(piece)
        if not (values := piece[known]).size:
            counts.append(piece)
            continue
        first = values[0] if first is None else first
        before = np.concatenate([[values[0] - 1 if previous is None else previous], values[:-1]])
        unwrapped = values + turned + np.cumsum(_wraps(before, values))
        skips += int((values + _wraps(before, values) - before != 1).sum())
        previous, turned = values[-1], unwrapped[-1] - values[-1]
        piece[known] = unwrapped - first
        counts.append(piece)
    if skips:
        result = "time has a gap there" if rate else "with no .hdr file, time does not show it"
        message = f"The sample counter skips in {skips:,} places; {result}."
        rows.findings.append(warning("lost-samples", message))
    return combined([counts], lambda count: count / rate) if rate else None


def _wraps(before: NDArray[Any], after: NDArray[Any]) -> NDArray[Any]:
    """The counter's range, where it fell from near its top to near zero."""
    ranges = [2**8, 2**16, 2**24]
    return np.select([(before <= top) & (before - after > 0.9 * top) for top in ranges], ranges)


READER = Reader("vectrino", "Nortek Vectrino", recognises, read, companions)
