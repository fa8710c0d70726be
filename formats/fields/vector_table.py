"""One frame as a table of vectors: the text of DaVis, OpenPIV and PIVlab, and any like it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from formats import limits
from formats.fields.cells import Cells, separator_in
from formats.fields.frame import Floats, Frame
from formats.fields.headings import Headings
from formats.findings import Finding, RefusalError, error, warning
from formats.text.cells import SPACES, split
from formats.text.numbers import is_missing, is_number
from formats.text.source import Block

_DAVIS = re.compile(r'"?#DaVis\s.*?D-vector\W+\d+\W+(\d+)\W+(\d+)(.*)')
_BY_WIDTH = {4: "xyuv", 5: "xyuvw", 6: "xyzuvw"}
_TIME = re.compile(r"(?i)(t|time|date|timestamp)\b")
_MOST_HEADER_LINES = 30
_FEWEST_IN_A_ROW = 3


@dataclass(frozen=True)
class _Top:
    """The lines above the numbers, and the first line of those."""

    header: list[str]
    first_row: str

    @property
    def separator(self) -> str:
        return separator_in(self.first_row)

    @property
    def width(self) -> int:
        return len(split(self.first_row, self.separator))

    @property
    def written(self) -> list[str]:
        return [line for line in self.header if line.strip()]

    @property
    def davis(self) -> re.Match[str] | None:
        return next(filter(None, map(_DAVIS.match, self.header)), None)

    @property
    def is_pivlab(self) -> bool:
        return any("PIVlab" in line or "Vector type" in line for line in self.header)

    def headings(self) -> Headings | None:
        for line in reversed(self.written):
            text = line.lstrip("#% ")
            separator = next((each for each in "\t;," if each in text), SPACES)
            cells = split(re.sub(r"\s+(?=[\[(])", "", text), separator)
            if (headings := Headings.of(cells)).are_of_vectors:
                return headings
        return None


def recognises(text: str) -> bool:
    """Without a maker's mark, the positions must begin to trace a grid."""
    lines = text.split("\n", 3000)[:-1]
    top = _top(lines)
    if top is None:
        return False
    if top.davis or top.is_pivlab:
        return True
    if headings := top.headings():
        places = [headings.places[axis] for axis in "xyz" if axis in headings.places]
        if any(map(_TIME.match, headings.others)):
            return False
    elif top.written or top.width not in _BY_WIDTH:
        return False
    else:
        places = [0, 1]
    return _traces_a_grid(lines[len(top.header) :], top.separator, places)


def headed_table(head: str, blocks: Iterable[Block]) -> tuple[Headings, Floats] | None:
    """A row for each vector, on a grid or not; None unless the headings name vectors."""
    top = _top(head.split("\n", _MOST_HEADER_LINES))
    if top is None or (headings := top.headings()) is None:
        return None
    body = Block(1, _whole(blocks)).after(len(top.header))
    return headings, Cells.of(body, top.separator).table(headings.width)


def frame(blocks: Iterable[Block]) -> Frame:
    data = _whole(blocks)
    top = _top([line.decode() for line in data.split(b"\n", _MOST_HEADER_LINES)[:-1]])
    if top is None:
        raise RefusalError(error("no-measurements", "There are no vectors below the header."))
    headings = None if top.davis else top.headings()
    cells = Cells.of(Block(1, data).after(len(top.header)), top.separator)
    table = cells.table(headings.width if headings else top.width)
    if top.davis:
        return _davis_frame(top.davis, table)
    is_pivlab = top.is_pivlab or (headings is None and top.separator == ",")
    findings: tuple[Finding, ...] = ()
    if headings is None:
        names = _assumed_names(table, is_pivlab=is_pivlab)
        message = f"The columns have no headings, and were taken as {', '.join(names)}."
        headings, findings = Headings.of(names), (warning("columns-assumed", message),)
    found = headings.frame(table)
    findings += (*found.findings, *headings.findings())
    return replace(found, format="pivlab" if is_pivlab else "openpiv", findings=findings)


def _whole(blocks: Iterable[Block]) -> bytes:
    data = b""
    for block in blocks:
        data += block.data
        limits.check_frame(len(data))
    return data


def _top(lines: Sequence[str]) -> _Top | None:
    for index, line in enumerate(lines[:_MOST_HEADER_LINES]):
        cells = split(line, separator_in(line))
        numeric = sum(is_number(cell) or is_missing(cell) for cell in cells)
        if len(cells) >= 4 and 2 * numeric > len(cells) and not line.lstrip('"').startswith("#"):
            return _Top(list(lines[:index]), line)
    return None


def _traces_a_grid(lines: Sequence[str], separator: str, places: Sequence[int]) -> bool:
    """One coordinate holds along the first row, and the second row repeats the other."""
    rows = (cells for line in lines if len(cells := split(line, separator)) > max(places))
    first = next(rows)
    second = next(rows, first)
    moving = [place for place in places if first[place] != second[place]]
    if len(moving) != 1:
        return False
    along = [first[moving[0]], second[moving[0]]]
    along += (row[moving[0]] for row in takewhile(lambda row: row[moving[0]] != along[0], rows))
    again = [row[moving[0]] for _, row in zip(along[1:], rows, strict=False)]
    return len(set(along)) == len(along) >= _FEWEST_IN_A_ROW and again == along[1:]


def _davis_frame(header: re.Match[str], table: Floats) -> Frame:
    declared = int(header[1]) * int(header[2])
    if table.shape[1] not in _BY_WIDTH or len(table) != declared:
        message = (
            f"The header declares {declared:,} vectors, and there are {len(table):,} lines of "
            f"{table.shape[1]} values. Export the frame again, or leave it out of the run."
        )
        raise RefusalError(error("damaged", message))
    units = re.findall(r'"([^"]*)"', header[3])[1::2] or [""]
    names = (f"{n} [{units[0 if n in 'xyz' else -1]}]" for n in _BY_WIDTH[table.shape[1]])
    return replace(Headings.of(list(names)).frame(table, zero_is_masked=True), format="davis")


def _assumed_names(table: Floats, *, is_pivlab: bool) -> list[str]:
    """After x, y, u and v, OpenPIV writes a signal-to-noise ratio, flags, or both."""
    extra = table[:, 4:].T
    are_codes = [bool(np.isin(column, (0, 1, 2, 3)).all()) for column in extra]
    if len(extra) == 2 and not any(are_codes) and np.ptp(table[:, 2]) == 0:
        return list("xyzuvw")
    codes = iter(["vector type"] if is_pivlab else ["flags", "mask"])
    rest = [
        next(codes, f"column {place}") if is_code else f"column {place}"
        for place, is_code in enumerate(are_codes, start=5)
    ]
    return [*"xyuv", *rest]
