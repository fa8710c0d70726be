"""The rows of a table, split into columns of cells a block at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from formats import limits
from formats.findings import Finding, RefusalError, error, note, warning
from formats.text.arrow_cells import split_block, trimmed_column
from formats.text.cells import SPACES, SUMMARY, Row, is_comment, rows, split, trimmed
from formats.text.cut_line import is_cut
from formats.text.fixed_columns import Spans, parted, placed
from formats.text.headings import tidied
from formats.text.numbers import is_missing, is_number, matches
from formats.text.plain import plain_columns
from formats.text.source import Block
from formats.text.stamps import is_stamp
from formats.text.tally import Tally
from formats.units import split_heading

_MOST_CELLS = 1 << 19
"""Short rows are filled out to the table's width, so a piece is limited in cells."""


class Piece(NamedTuple):
    lines: NDArray[np.int64]
    columns: list[pa.Array]
    """Trimmed strings, and null for an empty cell; from a plain body, perhaps numpy floats."""


@dataclass
class Body:
    """Leaves out what is not a row of the table; `findings` then says what that was."""

    width: int
    separator: str | None = None
    """None for a spreadsheet."""
    filled: int = 0
    """A row with fewer cells than this is reported."""
    spans: Spans | None = None
    """Where the columns stand, if they are fixed."""
    names: tuple[str, ...] = ()
    """The headings, by which a second table below the first is noticed."""
    is_plain: bool = False
    """Whether the first rows are plain numbers, so that each block is first tried as such."""
    _written: int = 0
    _cells: int = 0
    _remarks: Tally = field(default_factory=Tally)
    _short: Tally = field(default_factory=Tally)
    _misfits: Tally = field(default_factory=Tally)
    _cut: Tally = field(default_factory=Tally)

    def pieces(self, blocks: Iterable[Block], first_line: int = 1) -> Iterator[Piece]:
        """The rows of a text file from `first_line` on."""
        before = b""
        for whole in blocks:
            block = whole.after(max(first_line - whole.first_line, 0))
            if not block.data:
                continue
            if not block.data.endswith(b"\n") and self._is_cut(block.data.decode(), before):
                self._cut.add(block.first_line, block.data.decode())
                continue
            before = block.data
            if self.is_plain and (values := plain_columns(block.data, self._separator, self.width)):
                yield Piece(np.arange(len(values[0])) + block.first_line, values)
            elif columns := split_block(block.data, self._separator, self.width):
                lines = np.arange(len(columns[0])) + block.first_line
                yield self._without_remarks(Piece(lines, columns))
            else:
                yield from self.gathered(rows(block.lines(), self._separator, block.first_line))

    def gathered(self, found: Iterable[Row]) -> Iterator[Piece]:
        """Rows of any length, as pieces."""
        lines, table = [], []
        for row in found:
            if self._is_remark(parted(row.text) if self._may_touch(row) else row.cells):
                self._leave_out(row)
                continue
            self._written += len(row.cells) - row.cells.count("")
            self._cells += self.width
            lines.append(row.line)
            table.append(row.cells if len(row.cells) == self.width else self._fitted(row))
            if len(table) * self.width >= _MOST_CELLS:
                limits.check_padding(self._written, self._cells)
                yield _transposed(lines, table)
                lines, table = [], []
        if table:
            yield _transposed(lines, table)

    def findings(self) -> Iterator[Finding]:
        if self._remarks:
            message = f'"{self._remarks.example}" is not a row of samples, and was left out.'
            severity = note if is_comment(self._remarks.example) else warning
            yield severity("not-a-row", message, place=self._remarks.place)
        if self._short:
            message = "The row ends early, so its last cells count as missing."
            yield warning("short-row", message, place=self._short.place)
        if self._misfits:
            message = (
                f'"{self._misfits.example}" does not fit the table\'s {self.width} columns, so '
                "the whole row counts as missing."
            )
            yield warning("misfit-row", message, place=self._misfits.place)
        if self._cut:
            message = f'The file is cut short in the row "{self._cut.example}", which was left out.'
            yield warning("truncated", message, place=self._cut.place)

    @property
    def _separator(self) -> str:
        return self.separator or "\t"

    def _without_remarks(self, piece: Piece) -> Piece:
        doubtful = np.flatnonzero(~matches(piece.columns[0], r"^[-+]?[.,]?\d"))
        commented = doubtful[
            matches(piece.columns[0].take(doubtful), f"^[#%/!;]|^{SUMMARY.pattern}$")
        ]
        for column in piece.columns[1:]:
            if len(doubtful):
                doubtful = doubtful[~matches(column.take(doubtful), r"^[-+]?[.,]?\d")]
        doubtful = np.union1d(doubtful, commented)
        if not len(doubtful):
            return piece
        keep = np.zeros(len(piece.lines), bool)
        for column in piece.columns:
            keep |= column.is_valid().to_numpy(zero_copy_only=False)
        doubtful = doubtful[keep[doubtful]]
        table = zip(
            *(c.take(doubtful).fill_null("").to_pylist() for c in piece.columns), strict=True
        )
        for at, cells in zip(doubtful, table, strict=True):
            if self._is_remark(cells):
                self._leave_out(Row(int(piece.lines[at]), trimmed(cells)))
                keep[at] = False
        return Piece(piece.lines[keep], [column.filter(keep) for column in piece.columns])

    def _leave_out(self, row: Row) -> None:
        self._remarks.add(row.line, row.text or self._separator.join(row.cells))
        names = [tidied(split_heading(cell)[0]) for cell in row.cells if cell]
        own = list(filter(None, self.names))
        if self.separator != SPACES and len(names) > 1 and own[:1] == names[:1] and own != names:
            message = "Another table, with other headings, begins here. Save each in its own file."
            raise RefusalError(error("second-table", message, place=f"line {row.line}"))

    def _may_touch(self, row: Row) -> bool:
        return self.separator == SPACES and len(row.cells) < self.width

    def _is_remark(self, cells: Sequence[str]) -> bool:
        """In a table of one column, a lone word is a stray cell, and keeps its place."""
        if is_comment(cells[0]) or (self.width > 1 and SUMMARY.fullmatch(cells[0])):
            return True
        if any(is_number(cell) or is_stamp(cell) for cell in cells):
            return False
        return self.width > 1 and not all(map(is_missing, cells))

    def _fitted(self, row: Row) -> list[str]:
        cells = row.cells
        if len(cells) > self.width:
            if self._ends_in_remark(cells):
                return cells[: self.width]
        elif self.separator != SPACES:
            if len(cells) < self.filled and row.text.count(self._separator) + 1 < self.filled:
                self._short.add(row.line)
            return cells + [""] * (self.width - len(cells))
        elif found := placed(row.text, self.width, self.spans):
            return found
        elif len(cells) >= self.filled:
            return cells + [""] * (self.width - len(cells))
        self._misfits.add(row.line, row.text or " ".join(cells))
        return [""] * self.width

    def _ends_in_remark(self, cells: list[str]) -> bool:
        last = (self.filled or self.width) - 1
        is_in_place = is_number(cells[last]) or is_missing(cells[last])
        return is_in_place and not is_number(cells[last + 1]) and not is_number(cells[self.width])

    def _is_cut(self, last: str, before: bytes) -> bool:
        cells = split(last, self._separator)
        is_row = bool(cells) and not self._is_remark(cells)
        return is_row and is_cut(last, before, self._separator, self.width)


def _transposed(lines: list[int], table: list[list[str]]) -> Piece:
    columns = [trimmed_column(pa.array(cells, pa.string())) for cells in zip(*table, strict=True)]
    return Piece(np.array(lines, np.int64), columns)
