"""From the cells of a table, in a text file or a spreadsheet, to a recording."""

from collections.abc import Iterable

import numpy as np

from formats import limits
from formats.facts import RunFacts
from formats.findings import RefusalError, error, note
from formats.hints import Hints
from formats.recording import Recording
from formats.spool import Spool
from formats.text.axes import TableAxes
from formats.text.body import Piece
from formats.text.columns import Column, NumberColumn, StampColumn, settle_marks
from formats.text.fields import Field, NumberField, StampField, holds_numbers, is_index, remarks_on
from formats.text.layout import Layout
from formats.text.numbers import Mark
from formats.text.shapes import STAMP


def no_numbers() -> RefusalError:
    message = "There are no measurements here: the file holds no table of numbers."
    return RefusalError(error("no-measurements", message))


def table_recording(
    name: str,
    layout: Layout,
    body: Iterable[Piece],
    hints: Hints,
    usual_mark: Mark | None = "point",
) -> Recording:
    """Read the whole `body`. A table that shows no decimal mark has the `usual_mark`."""
    limits.check_channels(len(layout.kinds) - limits.OTHER_COLUMNS)
    lines, numeric, stamped = _read(layout, body, hints.decimal)
    findings = [*layout.findings, *(remark for each in numeric for remark in remarks_on(each))]
    numeric = list(filter(holds_numbers, numeric))
    if not any(each.column.count for each in numeric):
        raise no_numbers()
    settle_marks([each.column for each in numeric], usual_mark)
    findings += [finding for each in numeric for finding in each.column.findings(each.name)]
    is_headed = any(each.name for each in layout.headings)
    if is_headed and is_index(numeric[0]) and not numeric[0].is_called(hints.time_column or ""):
        findings.append(note("index", "The first column numbers the rows, and is not a channel."))
        numeric = numeric[1:]
    found = TableAxes(lines, hints)
    axes = found.axes(numeric, stamped)
    return Recording(name, axes, RunFacts(start=found.start), (*findings, *found.findings))


def _read(
    layout: Layout, body: Iterable[Piece], mark: Mark | None
) -> tuple[Spool, list[NumberField], list[StampField]]:
    """The line of each row, and the columns."""
    lines = Spool(np.int64)
    columns: list[Column] = [
        StampColumn() if kind == STAMP else NumberColumn(mark) for kind in layout.kinds
    ]
    for piece in body:
        lines.append(piece.lines)
        for column, cells in zip(columns, piece.columns, strict=True):
            column.add(cells, piece.lines)
    headed = list(enumerate(zip(layout.headings, columns, strict=True)))
    return (
        lines,
        [Field(at, name, each) for at, (name, each) in headed if isinstance(each, NumberColumn)],
        [Field(at, name, each) for at, (name, each) in headed if isinstance(each, StampColumn)],
    )
