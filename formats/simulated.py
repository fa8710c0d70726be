"""A table of simulated results, a row for each condition and grid, as text or a workbook."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from formats import limits
from formats.facts import Condition
from formats.findings import Finding, RefusalError, error, refuse_errors, warning
from formats.hints import Hints
from formats.readers.reader import HEAD_BYTES
from formats.reading import refusing
from formats.run_log.drafts import Draft, fill
from formats.run_log.headings import LogColumn
from formats.run_log.values import quantity
from formats.text.cells import SPACES, SUMMARY, Row, rows
from formats.text.decoding import is_text
from formats.text.formula_guard import unguarded
from formats.text.headings import headings, is_units_row
from formats.text.numbers import is_number
from formats.text.source import TextFile, first_bytes
from formats.units import UnitError, udunits
from formats.workbook.sheets import is_workbook, open_workbook

MOST_ROWS = 10_000

_LARGEST = 8 << 20
_WIDEST = 500
_TITLE_ROWS = 100
_SEPARATORS = (",", ";", "\t", "|", SPACES)

Meaning = Callable[[str], str | None]
"""Gives the one name under which a heading's column is wanted, or None."""


@dataclass(frozen=True)
class SimulatedRow:
    place: str
    cells: dict[str, Condition]
    """Those that are not empty, by their columns' meanings."""


@dataclass(frozen=True)
class SimulatedTable:
    rows: tuple[SimulatedRow, ...]
    unread: tuple[str, ...]
    """The headings that mean nothing."""
    findings: tuple[Finding, ...]


def read_simulated(path: Path, meaning: Meaning, hints: Hints, expected: str) -> SimulatedTable:
    """The headings are the row in which most cells mean something. `expected` describes them."""
    with refusing(path):
        if path.stat().st_size > _LARGEST:
            raise _too_large()
        head = first_bytes(path, HEAD_BYTES)
        word = "row" if is_workbook(head) else "line"
        layouts, findings = _sheets(path, hints) if is_workbook(head) else _texts(path, head, hints)
        found = [(*_header(table, meaning), table, how) for how, table in layouts.items() if table]
        count, at, table, how = max(found, key=lambda each: each[0], default=(0, 0, [], ""))
        if not count:
            raise RefusalError(error("no-headings", f"No heading is known. {expected}"))
        header, body, units = _parts(table[at:])
        columns, unread = _columns(header, units, meaning, f"{word} {header.line}")
        drafts = [Draft(f"{word} {row.line}", list(map(unguarded, row.cells))) for row in body]
        fill(drafts, columns, hints, None if how == ";" else "point")
        for draft in drafts:
            draft.check_width(len(header.cells))
        findings += [finding for draft in drafts for finding in draft.findings]
        findings += _rivals(how, [name for n, _, _, name in found if n and word == "row"])
        refuse_errors(findings)
    return SimulatedTable(tuple(map(_row, drafts)), tuple(unread), tuple(findings))


def _texts(path: Path, head: bytes, hints: Hints) -> tuple[dict[str, list[Row]], list[Finding]]:
    """The rows as each separator would give them."""
    if not head or not is_text(head):
        message = "It is not a table. Give CSV or .xlsx, or OpenFOAM's force files."
        raise RefusalError(error("unknown-format", message))
    text = TextFile(path, hints.encoding)
    lines = [line for block in text.blocks() for line in block.lines()]
    return {each: _bounded(rows(lines, each)) for each in _SEPARATORS}, list(text.findings)


def _sheets(path: Path, hints: Hints) -> tuple[dict[str, list[Row]], list[Finding]]:
    with open_workbook(path) as sheets:
        asked = [s for s in sheets if (s.name == hints.sheet if hints.sheet else not s.is_hidden)]
        if not asked:
            message = f"Choose among its sheets: {', '.join(sheet.name for sheet in sheets)}."
            raise RefusalError(error("no-sheet", message, setting="sheet"))
        tables = {sheet.name: _bounded(sheet.rows()) for sheet in asked}
        return tables, [finding for sheet in asked for finding in sheet.findings()]


def _bounded(found: Iterable[Row]) -> list[Row]:
    """Enough to tell that a table is too long, wherever its headings are."""
    first = islice(found, _TITLE_ROWS + MOST_ROWS)
    return [row._replace(cells=row.cells[:_WIDEST]) for row in first]


def _header(table: Sequence[Row], meaning: Meaning) -> tuple[int, int]:
    """How many headings are known in the best row, and where that is."""
    counts = [
        sum(meaning(each.name) is not None for each in headings(_uncommented(row.cells)))
        for row in table[:_TITLE_ROWS]
    ]
    return max(counts), counts.index(max(counts))


def _uncommented(cells: Sequence[str]) -> list[str]:
    """Headings as gnuplot and numpy write them: behind a #, and with units a space apart."""
    first = cells[0].lstrip("#% ")
    joined = [first] if first or not cells[0] else []
    for cell in cells[1:]:
        if joined and re.fullmatch(r"\[.*\]", cell):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _parts(table: Sequence[Row]) -> tuple[Row, list[Row], list[str]]:
    """The headings, the rows of results, and any row of units between them."""
    header, *body = table
    if len(body) >= MOST_ROWS:
        raise _too_large()
    body = [row for row in body if row.cells != header.cells and not _is_remark(row)]
    first = body[0].cells if body else []
    has_units = is_units_row(first) and not any(is_number(quantity(cell)[0]) for cell in first)
    units = body.pop(0).cells if has_units else []
    return header._replace(cells=_uncommented(header.cells)), body, units


def _is_remark(row: Row) -> bool:
    first = row.cells[0]
    return bool(re.match(r"#(?![^ ]{2,14}[!?]|N/A|#)", first) or SUMMARY.fullmatch(first))


def _columns(
    header: Row, units: Sequence[str], meaning: Meaning, place: str
) -> tuple[list[LogColumn], list[str]]:
    columns: dict[str, LogColumn] = {}
    unread = []
    for at, heading in enumerate(headings(header.cells, units)):
        name = meaning(heading.name)
        if name is None:
            unread += [heading.name] if heading.name else []
            continue
        if name in columns:
            message = f'Two columns stand for "{name}". Rename or remove one.'
            raise RefusalError(error("repeated-column", message, place=place))
        try:
            unit = udunits(heading.units, channel=heading.name) if heading.units else None
        except UnitError as fault:
            message = f'In the heading of "{heading.name}": {fault}'
            raise RefusalError(error("bad-units", message, place=place)) from None
        columns[name] = LogColumn(at, "condition", name, unit)
    return list(columns.values()), unread


def _rivals(chosen: str, sheets: Sequence[str]) -> list[Finding]:
    if len(sheets) < 2:
        return []
    return [warning("other-sheets", f'Only the sheet "{chosen}" was read.', setting="sheet")]


def _row(draft: Draft) -> SimulatedRow:
    stated = draft.stated["conditions"].items()
    return SimulatedRow(draft.place, {name: Condition(**cell) for name, cell in stated})


def _too_large() -> RefusalError:
    return limits.exceeded(
        f"A table of results by condition has under {MOST_ROWS:,} rows and {_LARGEST >> 20} MB. "
        "Of a time history, give the mean or the amplitude."
    )
