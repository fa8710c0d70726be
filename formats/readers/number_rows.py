"""The rows of an instrument's text file, once its header has said what the columns are."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats import limits
from formats.findings import Finding, RefusalError, error, warning
from formats.recording import Axis, Channel
from formats.samples import Mapped, Samples, pieces
from formats.spool import Spool
from formats.text.body import Body
from formats.text.cells import SPACES
from formats.text.columns import NumberColumn, settle_marks
from formats.text.decoding import head_text
from formats.text.numbers import Mark
from formats.text.row_choice import RowChoice
from formats.text.source import Block, TextFile

HEADER_LINES = 200


@dataclass(frozen=True)
class NumberRows:
    columns: list[Samples]
    lines: Samples
    findings: list[Finding]

    def axis(self, seconds: Samples | None, channels: Iterable[Channel]) -> Axis:
        """Rows whose time is NaN are left out, and added to the findings."""
        if seconds is None:
            return Axis(None, tuple(channels))
        rows = RowChoice(Mapped(seconds, np.isfinite, np.dtype(bool)))
        if lost := rows.left_out(self.lines, self.columns):
            message = "The row has no time that can be read, and was left out."
            self.findings.append(warning("row-without-time", message, place=lost.place))
        kept = tuple(replace(channel, values=rows.of(channel.values)) for channel in channels)
        return Axis(rows.of(seconds), kept)

    def expect(self, declared: str | None) -> None:
        """Add a finding if the header declares another number of rows than there are."""
        if declared and declared != str(len(self.lines)):
            message = (
                f"The header declares {declared:.20} samples, and there are {len(self.lines)}. The "
                "file may be cut short. Those that are there were read."
            )
            self.findings.append(warning("count-mismatch", message))


def read_rows(
    blocks: Iterable[Block], first_line: int, names: Sequence[str], body: Body, mark: Mark | None
) -> NumberRows:
    """A column of numbers for each of `names`."""
    limits.check_channels(len(names))
    columns, lines = [NumberColumn(mark) for _ in names], Spool(np.int64)
    for piece in body.pieces(blocks, first_line):
        lines.append(piece.lines)
        for column, cells in zip(columns, piece.columns, strict=True):
            column.add(cells, piece.lines)
    settle_marks(columns)
    findings = list(body.findings())
    for name, column in zip(names, columns, strict=True):
        findings += column.findings(name)
    return NumberRows([column.values for column in columns], lines, findings)


def combined(columns: Sequence[Samples], function: Callable[..., NDArray[Any]]) -> Spool:
    """`function` of the same samples of several columns."""
    result = Spool()
    with np.errstate(all="ignore"):
        for parts in zip(*map(pieces, columns), strict=True):
            result.append(function(*parts))
    return result


def first_lines(text: TextFile) -> list[str]:
    """The lines that a header can be among: those in which its reader recognised the file."""
    return [line for _, line in islice(text.lines(), HEADER_LINES)]


def head_lines(head: bytes) -> list[str]:
    return head_text(head).split("\n", HEADER_LINES)[:HEADER_LINES]


def index_of(pattern: re.Pattern[str], lines: list[str]) -> int:
    """Where the line stands that the file was recognised by."""
    found = next((at for at, line in enumerate(lines) if pattern.match(line)), None)
    if found is None:
        message = "The header is damaged, or is in another encoding. Export the file again."
        raise RefusalError(error("damaged", message))
    return found


def separator_of(line: str) -> str:
    """A file that has been through a spreadsheet has that program's separator."""
    return next((each for each in "\t;," if each in line), SPACES)
