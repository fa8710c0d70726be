"""The rows of a run log, from its headings down, whether it is text or a workbook."""

from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from formats import limits
from formats.findings import Finding, RefusalError, error, warning
from formats.readers.reader import HEAD_BYTES
from formats.run_log.headings import METADATA, is_header, key_of
from formats.text.cells import Row, rows
from formats.text.decoding import head_text, is_text
from formats.text.formula_guard import unguarded
from formats.text.source import TextFile, first_bytes
from formats.units import split_heading
from formats.workbook.sheets import Sheet, is_workbook, open_workbook

_TITLE_ROWS = 100


class LogTable(NamedTuple):
    rows: list[Row]
    """The first holds the headings."""
    separator: str | None
    """None for a workbook."""
    findings: list[Finding]


def log_table(path: Path, encoding: str | None) -> LogTable:
    head = first_bytes(path, HEAD_BYTES)
    if is_workbook(head):
        return _from_workbook(path)
    if not is_text(head):
        raise RefusalError(error("unknown-format", "Save the run log as CSV or as .xlsx."))
    return _from_text(TextFile(path, None if _is_utf8(head) else encoding))


def could_be_log(path: Path) -> bool:
    """A glance, by which nearly every data file is passed over."""
    head = first_bytes(path, HEAD_BYTES)
    return is_workbook(head) or "file" in head_text(head).casefold()


def _is_utf8(head: bytes) -> bool:
    """The encoding that is stated for the data files need not be the log's."""
    return not head.isascii() and "\ufffd" not in head.decode(errors="replace")[:-1]


def _from_text(text: TextFile) -> LogTable:
    lines, size = [], 0
    for block in text.blocks():
        size += len(block.data)
        if size > limits.RUN_LOG_BYTES or block.first_line > 20 * limits.RUN_LOG_ROWS:
            raise _too_large()
        lines += block.lines()
    headers = {each: _header(rows(lines[:_TITLE_ROWS], each)) for each in ",;\t|"}
    found = [(separator, header) for separator, header in headers.items() if header]
    if not found:
        raise _no_header()
    separator, header = max(found, key=lambda pair: (_known(pair[1]), len(pair[1].cells)))
    if len(header.cells) == 1 and header.text.strip() == header.cells[0]:
        separator = "\t"  # One column: a semicolon in it stands between the files of a run.
    table = _bounded(rows(lines[header.line - 1 :], separator, header.line))
    plain = [row._replace(cells=[unguarded(cell) for cell in row.cells]) for row in table]
    return LogTable(plain, separator, text.findings)


def _from_workbook(path: Path) -> LogTable:
    with open_workbook(path) as sheets:
        visible = [sheet for sheet in sheets if not sheet.is_hidden]
        headers = ((sheet, _header(islice(sheet.rows(), _TITLE_ROWS))) for sheet in visible)
        logs = [(sheet, header) for sheet, header in headers if header]
        if not logs:
            raise _no_header()
        sheet, header = logs[0]
        table = _bounded(row for row in sheet.rows() if row.line >= header.line)
    findings = [*sheet.findings(), *_other_sheets([sheet for sheet, _ in logs])]
    return LogTable(
        [table[0], *_with_merged_cells(table[1:], sheet, len(header.cells))], None, findings
    )


def _other_sheets(logs: Sequence[Sheet]) -> list[Finding]:
    if len(logs) == 1:
        return []
    others = ", ".join(f'"{sheet.name}"' for sheet in logs[1:])
    message = f'Only the sheet "{logs[0].name}" was read. Move the runs of {others} to it.'
    return [warning("other-sheets", message)]


def _with_merged_cells(table: list[Row], sheet: Sheet, width: int) -> list[Row]:
    """A cell that is merged down over several runs holds for each of them."""
    by_line, filled = {row.line: row.cells for row in table}, 0
    for column, top, bottom in sheet.merged:
        if column <= min(width, len(by_line.get(top, ()))):
            if (filled := filled + bottom - top) > limits.RUN_LOG_CELLS:
                raise _too_large()
            for cells in filter(None, map(by_line.get, range(top + 1, bottom + 1))):
                cells += [""] * (column - len(cells))
                cells[column - 1] = by_line[top][column - 1]
    return table


def _known(row: Row) -> int:
    return sum(key_of(split_heading(cell)[0]) in METADATA for cell in row.cells)


def _header(first_rows: Iterable[Row]) -> Row | None:
    """Of the rows that name a column of files or runs, the first that names most."""
    headers = [row for row in first_rows if is_header(row.cells)]
    return max(headers, key=lambda row: (_known(row), len(row.cells)), default=None)


def _bounded(found: Iterable[Row]) -> list[Row]:
    table: list[Row] = []
    for row in found:
        table.append(row)
        width = max(len(table[0].cells), len(row.cells))
        if len(table) > limits.RUN_LOG_ROWS + 1 or len(table) * width > limits.RUN_LOG_CELLS:
            raise _too_large()
    return table


def _too_large() -> RefusalError:
    return limits.exceeded(
        f"A run log may have {limits.RUN_LOG_ROWS:,} rows, {limits.RUN_LOG_CELLS:,} cells and "
        f"{limits.RUN_LOG_BYTES >> 20} MB. Split the deposit."
    )


def _no_header() -> RefusalError:
    message = (
        'No column is headed "file" or "run". A run log begins with a row of headings, such as: '
        "file, run, start, speed [m/s]."
    )
    return RefusalError(error("no-headings", message))
