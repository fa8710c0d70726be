"""Telling an LVM file's headers from its rows."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from formats.findings import Finding, warning
from formats.readers.lvm.segment import Segment, Tags, segment, unescaped
from formats.text.cells import SPACES, split
from formats.text.cut_line import is_cut
from formats.text.source import Block
from formats.text.tally import Tally

_WORDY_LINE = re.compile(rb'\n(?=[ "]*(?!NaN|Inf)[A-Za-z*])')
_SEPARATOR = re.compile(r'"?Separator"?(.)')
_NAME_WITH_UNIT = re.compile(r"\S+(?: +(?:\([^)]*\)|\[[^\]]*\]))*")
_FILE_HEADER = "LabVIEW Measurement"
_SEGMENT_TAGS = re.compile(
    r"Channels|Samples|Notes|Date|Time|X0|Delta_X|X_Value|[XY]_(Unit_Label|Dimension)|(Test|UUT)_\S+"
)


class Stretch(NamedTuple):
    """Consecutive rows of one segment."""

    segment: Segment
    block: Block


class Scanner:
    def __init__(self) -> None:
        self._separator = "\t"
        self._file_lines: list[str] | None = None
        """The file header, while it is being read: its separator is stated part of the way in."""
        self._file_tags: Tags = {}
        self._tags: Tags = {}
        self._segment: Segment | None = None
        self._segment_line = 1
        self._in_header = False
        self._special: int | None = None
        self._strays = Tally()
        self._cut = Tally()

    def stretches(self, blocks: Iterable[Block]) -> Iterator[Stretch]:
        before = b""
        for block in blocks:
            if not block.data.endswith(b"\n") and self._is_cut(block.data.decode(), before):
                self._cut.add(block.first_line, block.data.decode())
                return
            line, before = block.first_line, block.data
            for at, part in enumerate(_WORDY_LINE.split(b"\n" + block.data.removesuffix(b"\n"))):
                head, end, rows = part.partition(b"\n")
                if at:
                    self._read_tag(head.decode().strip(), line)
                    line += 1
                yield from self._rows(Block(line, rows))
                line += rows.count(b"\n") + len(end)

    def findings(self) -> Iterator[Finding]:
        if self._strays:
            message = f'"{self._strays.example}" is neither a header nor a row, and was left out.'
            yield warning("not-a-row", message, place=self._strays.place)
        if self._special:
            message = "This special block has no end, so nothing after it was read."
            yield warning("truncated", message, place=f"line {self._special}")
        if self._cut:
            message = f'The file is cut short in the row "{self._cut.example}", which was left out.'
            yield warning("truncated", message, place=self._cut.place)

    def _is_cut(self, last: str, before: bytes) -> bool:
        if self._segment is None:
            return False
        width = self._segment.traces[-1].column + 1
        return is_cut(last, before, self._separator, width, evidence=3)

    def _rows(self, block: Block) -> Iterator[Stretch]:
        if self._in_header or self._special or not block.data.strip(b" \t\n,;"):
            return
        if self._segment is None:
            row = next(each for each in block.data.split(b"\n", 50) if each.strip(b" \t,;"))
            cells = len(split(row.decode().partition("\n")[0], self._separator))
            self._segment = segment(
                self._segment_line, self._file_tags, self._tags, self._separator, cells
            )
        if self._segment.traces:
            yield Stretch(self._segment, block)

    def _read_tag(self, text: str, line: int) -> None:
        bare = text.lstrip('"')
        if bare.startswith(("***Start_Special", "***End_Special")):
            self._special = line if "Start" in bare else None
        elif self._special:
            return
        elif bare.startswith("***End_of_Header"):
            self._end_header()
        elif bare.startswith(_FILE_HEADER):
            self._file_lines, self._in_header, self._tags, self._segment = [], True, {}, None
        elif self._file_lines is not None and not bare.startswith(("Channels", "X_Value")):
            self._file_lines.append(text)
            del self._file_lines[100:]
        else:
            self._end_file_header()
            self._read_segment_tag(text, line)

    def _end_header(self) -> None:
        self._end_file_header()
        self._in_header = False

    def _end_file_header(self) -> None:
        if self._file_lines is None:
            return
        stated = (found[1] for line in self._file_lines if (found := _SEPARATOR.match(line)))
        self._separator = next(stated, "\t")
        if self._separator not in "\t,; ":
            self._separator = "\t"
        cells = (self._cells(line) for line in self._file_lines)
        self._file_tags, self._file_lines = {tag: rest for tag, *rest in filter(None, cells)}, None

    def _read_segment_tag(self, text: str, line: int) -> None:
        tag, *cells = self._cells(text) or [""]
        if not _SEGMENT_TAGS.fullmatch(tag):
            if not self._in_header:
                self._strays.add(line, text)
            return
        if not self._in_header and tag != "X_Value":
            self._tags = {key: value for key, value in self._tags.items() if key == "X_Value"}
        self._tags[tag] = cells
        self._segment, self._segment_line, self._in_header = None, line, tag != "X_Value"

    def _cells(self, text: str) -> list[str]:
        if self._separator != SPACES:
            return [unescaped(cell) for cell in split(text, self._separator)]
        tag, _, rest = text.partition(" ")
        whole = tag in ("Operator", "Project", "Description")
        return [
            unescaped(cell) for cell in (tag, *([rest] if whole else _NAME_WITH_UNIT.findall(rest)))
        ]
