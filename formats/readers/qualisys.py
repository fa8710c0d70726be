"""Qualisys Track Manager's 6DOF export: each body's position, angles and rotation matrix."""

import re
from collections.abc import Iterator
from pathlib import Path
from statistics import mode
from typing import NamedTuple

import numpy as np

from formats.findings import Finding, RefusalError, error, note, warning
from formats.header_facts import header_facts
from formats.hints import Hints
from formats.readers.number_rows import (
    NumberRows,
    combined,
    first_lines,
    head_lines,
    index_of,
    read_rows,
    separator_of,
)
from formats.readers.reader import Reader
from formats.recording import Channel, Recording
from formats.samples import Samples, pieces
from formats.text.body import Body
from formats.text.cells import split
from formats.text.numbers import is_missing, is_number
from formats.text.source import TextFile
from formats.timing import EvenSeconds

_KIND = re.compile(r'\s*"?DATA_INCLUDED"?[\t;,] *"?6D\b(?!OF\()')
_KEY = re.compile(r"(?!NAN|NULL)[A-Z_]{4,}")
_MATRIX = [f"Rot[{index}]" for index in range(9)]
_UNNAMED = ["X", "Y", "Z", "Angle 1", "Angle 2", "Angle 3", "Residual", *_MATRIX]
"""The order of the angles is a setting, so without headings they can only be numbered."""
_UNITS = ["mm"] * 3 + ["deg"] * 3 + ["mm"] + ["1"] * 9
_RESIDUAL = _UNNAMED.index("Residual")


class _Header(NamedTuple):
    separator: str
    entries: dict[str, list[str]]
    headings: list[str]
    first_line: int
    usual_row: list[str]

    def first(self, key: str) -> str | None:
        return next(iter(self.entries.get(key, ())), None)


def recognises(head: bytes) -> bool:
    return any(map(_KIND.match, head_lines(head)))


def read(path: Path, hints: Hints) -> Recording:
    text = TextFile(path, hints.encoding)
    header = _header(first_lines(text))
    bodies = header.entries.get("BODY_NAMES", [])
    names, starts = _columns(header, bodies)
    body = Body(len(names), header.separator, len(names))
    rows = read_rows(text.blocks(), header.first_line, names, body, hints.decimal)
    rows.expect(header.first("NO_OF_FRAMES"))
    channels: list[Channel] = []
    for name, start in zip(bodies, starts, strict=True):
        span = slice(start, start + len(_UNITS))
        channels += _tracked(name, names[span], rows.columns[span], rows.findings)
    stamp = re.match(r"([\d-]+),? *([\d:.]+)", " ".join(header.entries.get("TIME_STAMP", ())))
    facts, doubts = header_facts(
        {
            "start": stamp and f"{stamp[1]} {stamp[2]}",
            "software": "Qualisys Track Manager",
            "notes": (header.first("DESCRIPTION") or "").strip("-"),
            "rate": (header.first("FREQUENCY") or "").replace(",", "."),
        }
    )
    axis = rows.axis(_seconds(names[: starts[0]], rows, facts.rate), channels)
    units = note("units-assumed", "The file states no units; Qualisys writes mm and degrees.")
    findings = (*text.findings, *rows.findings, units, *doubts)
    return Recording(READER.name, (axis,), facts.model_copy(update={"rate": None}), findings)


def _header(lines: list[str]) -> _Header:
    begun = index_of(_KIND, lines)
    separator = separator_of(lines[begun])
    rows = [split(line, separator) for line in lines]
    first = next((at for at in range(begun, len(rows)) if _is_frame(rows[at])), None)
    if first is None:
        raise RefusalError(error("no-measurements", "There are no measurements here: no frames."))
    entries = {cells[0]: cells[1:] for cells in rows[:first] if cells}
    headings = next((cells for cells in rows[:first] if "Residual" in cells), [])
    length = mode(len(cells) for cells in rows[first:] if cells)
    usual = next(cells for cells in rows[first:] if len(cells) == length)
    return _Header(separator, entries, headings, first + 1, usual)


def _is_frame(cells: list[str]) -> bool:
    """It is mostly values, and does not begin with a key, as every line of the header does."""
    values = sum(is_number(cell) or is_missing(cell) for cell in cells)
    return 2 * values > len(cells) > _RESIDUAL and not _KEY.fullmatch(cells[0])


def _columns(header: _Header, bodies: list[str]) -> tuple[list[str], list[int]]:
    """The name of every column, and where each body's begin. An empty one may part the bodies."""
    size, row = len(_UNNAMED), header.usual_row
    if header.headings:
        leading = header.headings[: max(header.headings.index("Residual") - _RESIDUAL, 0)]
        own = ["X", *header.headings[len(leading) + 1 : len(leading) + size]]
    else:
        leading, own = ["Frame", "Time"] * (sum(map(bool, row)) % size == 2), _UNNAMED
    gap = [""] * (row[len(leading) + size :][:1] == [""])
    names, starts = list(leading), list[int]()
    for body in bodies:
        names += gap * bool(starts)
        starts.append(len(names))
        names += [f"{body} {quantity}" for quantity in own]
    if len(own) != size or not starts or len(names) != len(row):
        message = (
            f"The rows' {len(row)} cells do not fit the {len(bodies)} bodies of BODY_NAMES, with "
            f"{size} values each. Export the file again, with its header."
        )
        raise RefusalError(error("damaged", message, place=f"line {header.first_line}"))
    return names, starts


def _tracked(
    body: str, names: list[str], columns: list[Samples], findings: list[Finding]
) -> Iterator[Channel]:
    """A frame in which the body was lost is written as zeros, with a residual of -1."""
    residual = columns[_RESIDUAL]
    if lost := sum(int((piece < 0).sum()) for piece in pieces(residual)):
        message = f"{body} was lost in {lost:,} of {len(residual):,} frames, which are missing."
        findings.append(warning("lost-frames", message))
        columns = [
            combined([each, residual], lambda values, fit: np.where(fit < 0, np.nan, values))
            for each in columns
        ]
    return map(Channel, names, columns, _UNITS)


def _seconds(leading: list[str], rows: NumberRows, rate: float | None) -> Samples | None:
    """Frame numbers are exact, and times are rounded to five decimals."""
    if rate and "Frame" in leading:
        return combined([rows.columns[leading.index("Frame")]], lambda frame: (frame - 1) / rate)
    if "Time" in leading:
        return rows.columns[leading.index("Time")]
    return EvenSeconds(len(rows.lines), rate) if rate else None


READER = Reader("qualisys", "Qualisys 6DOF", recognises, read)
