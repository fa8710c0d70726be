"""Reading a run log. A fault in one row refuses that row alone."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from formats.facts import RunFacts
from formats.findings import Finding, RefusalError, error, refuse_errors, warning
from formats.hints import Hints
from formats.model import check_id
from formats.reading import NO_HINTS, refusing
from formats.run_log.dates import with_dates_in_starts
from formats.run_log.drafts import Draft, fill, reversed_spans
from formats.run_log.headings import LogColumn, log_columns, with_file_heading
from formats.run_log.rows import RunLog
from formats.run_log.source import LogTable, could_be_log, log_table
from formats.text.cells import Row
from formats.text.headings import headings, is_units_row
from formats.text.numbers import is_missing, is_number
from formats.workbook.sheets import in_rows

_LARGEST_STRAY = 1 << 18
"""A larger file is taken for data without a look."""


def read_run_log(path: Path, hints: Hints = NO_HINTS) -> RunLog:
    """Raises `RefusalError` if the file or its headings cannot be read."""
    with refusing(path):
        table = log_table(path, hints.encoding)
        word = "line" if table.separator else "row"
        columns, body, findings = _headed(table, word)
        drafts = [Draft(f"{word} {row.line}", row.cells) for row in body]
        fill(drafts, columns, hints, None if table.separator == ";" else "point")
        for draft in drafts:
            draft.check_width(len(table.rows[0].cells))
        _check_ids(drafts)
    findings += table.findings if table.separator else map(in_rows, table.findings)
    rows = tuple(draft.finished(path.name) for draft in drafts)
    return RunLog(rows, tuple(finding.in_file(path.name) for finding in findings))


def listed_files(path: Path) -> list[str]:
    """What the ``file`` column holds, if this file is a run log under whatever name."""
    with suppress(RefusalError), refusing(path):
        if path.stat().st_size <= _LARGEST_STRAY and could_be_log(path):
            return [row.file for row in read_run_log(path).rows if row.file]
    return []


def facts_from_cells(cells: Mapping[str, str], hints: Hints = NO_HINTS) -> RunFacts:
    """One row, given as the text under each heading. Raises `RefusalError`.

    A quantity may have its unit in the cell, as in ``{"speed": "1.2 m/s"}``. Each finding's
    place is the heading.
    """
    facts, faults = RunFacts(), list[Finding]()
    for heading, cell in cells.items():
        try:
            facts = facts.overlaid(_stated(heading, cell.strip(), hints))
        except RefusalError as refusal:
            faults += [each.model_copy(update={"place": heading}) for each in refusal.findings]
    refuse_errors([*faults, *reversed_spans(facts)])
    return facts


def _stated(heading: str, cell: str, hints: Hints) -> RunFacts:
    columns, findings = log_columns([heading], headings([heading]), heading)
    refuse_errors(findings)
    draft = Draft(heading, [cell])
    fill([draft], columns, hints, "point")
    if not columns or {"file", "run"} & set(draft.stated):
        raise RefusalError(error("bad-key", f'"{heading}" cannot be set here.'))
    row = draft.finished("")
    refuse_errors(each.model_copy(update={"file": None}) for each in row.findings)
    return row.facts


def _headed(table: LogTable, word: str) -> tuple[list[LogColumn], list[Row], list[Finding]]:
    header, *body = table.rows
    body = [row for row in body if row.cells != header.cells and not _is_comment(row)]
    header = header._replace(cells=with_file_heading(header.cells))
    header, body = with_dates_in_starts(header, body)
    units = body.pop(0).cells if body and _holds_units(body[0], header) else []
    place = f"{word} {header.line}"
    columns, findings = log_columns(header.cells, headings(header.cells, units), place)
    refuse_errors(findings)
    headed = {column.position for column in columns}
    for at in sorted(set(range(1, len(header.cells))) - headed):
        if any(row.cells[at : at + 1] not in ([], [""]) for row in body):
            message = f"Column {at + 1} has no heading, and was not read."
            findings.append(warning("no-heading", message, place=place))
    return columns, body, findings


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    is_marked = first.startswith("#") and (len(row.cells) == 1 or first[1:2] in ("", " "))
    return is_marked or bool(re.fullmatch(r"(?i)(grand )?totals?:?|summe|gesamt", first))


def _holds_units(row: Row, header: Row) -> bool:
    cells = dict(zip(map(str.casefold, header.cells), row.cells, strict=False))
    unnamed = all(is_missing(cells.get(key, "").strip("[]()")) for key in ("file", "run"))
    return unnamed and is_units_row(row.cells) and not any(map(is_number, row.cells))


def _check_ids(drafts: Sequence[Draft]) -> None:
    first_places: dict[str, str] = {}
    for draft in (each for each in drafts if "run" in each.stated):
        run = draft.stated["run"]
        try:
            check_id(run)
        except ValueError as fault:
            draft.notice(error("bad-value", str(fault)), "run")
        if (first := first_places.setdefault(run.casefold(), draft.place)) != draft.place:
            message = f'The run "{run}" is already in {first}. Give each run an id of its own.'
            draft.notice(error("repeated-run", message), "run")
