"""A table of numbers on a sheet of an Excel workbook."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from formats.findings import RefusalError, error, note
from formats.hints import Hints
from formats.readers.reader import Reader
from formats.recording import Recording
from formats.text.body import Body
from formats.text.cells import Row
from formats.text.layout import Layout, find_layout
from formats.text.shapes import WORD
from formats.text.table import no_numbers, table_recording
from formats.validation import suggestion
from formats.workbook.sheets import Sheet, in_rows, is_workbook, open_workbook
from formats.workbook.values import unmistakable

_SAMPLE_ROWS = 300
_REMEDY = "Pass --sheet NAME, or set reading: {sheet: NAME} in campaign.yaml."


def read(path: Path, hints: Hints) -> Recording:
    try:
        with open_workbook(path) as sheets:
            sheet, layout = _chosen(sheets, hints.sheet)
            recording = _read_sheet(sheet, layout, hints)
    except RefusalError as refusal:
        raise RefusalError(*map(in_rows, refusal.findings)) from None
    chosen = [note("sheet", f'The sheet "{sheet.name}" was read.', setting="sheet")]
    findings = (*(chosen if len(sheets) > 1 else ()), *map(in_rows, recording.findings))
    return replace(recording, findings=findings)


def _chosen(sheets: Sequence[Sheet], name: str | None) -> tuple[Sheet, Layout]:
    wanted = [each for each in sheets if not each.is_hidden]
    if name and not (wanted := [s for s in sheets if s.name.strip().casefold() == name.casefold()]):
        advice = suggestion(name, (each.name for each in sheets))
        raise RefusalError(
            error("no-sheet", f'There is no sheet "{name}". {advice}', setting="sheet")
        )
    layouts = ((each, find_layout(list(islice(each.rows(), _SAMPLE_ROWS)))) for each in wanted)
    tables = [(sheet, layout) for sheet, layout in layouts if layout]
    if not tables:
        raise no_numbers()
    tables = [pair for pair in tables if not _lists_settings(pair[1])] or tables
    if len(tables) > 1:
        names = ", ".join(f'"{sheet.name}"' for sheet, _ in tables)
        message = f"Several sheets hold tables: {names}. {_REMEDY}"
        raise RefusalError(error("ambiguous-sheet", message, setting="sheet"))
    return tables[0]


def _lists_settings(layout: Layout) -> bool:
    return layout.kinds[0] == WORD and len(layout.kinds) <= 3


def _read_sheet(sheet: Sheet, layout: Layout, hints: Hints) -> Recording:
    body = Body(len(layout.kinds), names=layout.names)
    rows = (
        Row(row.line, list(map(unmistakable, row.cells)))
        for row in sheet.rows()
        if row.line >= layout.first_line
    )
    recording = table_recording("xlsx", layout, body.gathered(rows), hints)
    return replace(recording, findings=(*recording.findings, *body.findings(), *sheet.findings()))


READER = Reader("xlsx", "Excel workbooks (.xlsx)", is_workbook, read)
