"""The files inside a PDF: its record, and its tables of results as CSV."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass

from reporting.documents.checking.record import DocumentRecord
from reporting.outcome import Cell
from reporting.record import TableRecord

RECORD = "tankbook-record.json"

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class EmbeddedFile:
    name: str
    description: str
    relationship: str
    """To the document, as PDF/A-3 names it."""
    content: bytes


def embedded_files(record: DocumentRecord) -> list[EmbeddedFile]:
    about = "The digests, parameters, software versions and numbers of this document"
    own = EmbeddedFile(RECORD, about, "Source", record.model_dump_json(indent=1).encode())
    return sorted([own, *table_files(record)], key=lambda file: file.name)


def table_files(record: DocumentRecord) -> Iterator[EmbeddedFile]:
    for number, entry in enumerate(record.analyses, start=1):
        for table in entry.tables:
            name = f"{number:03}-{entry.analysis}-{table.name}.csv"
            yield EmbeddedFile(name, f"{entry.target}: {table.caption}", "Data", _csv(table))


def _csv(table: TableRecord) -> bytes:
    text = io.StringIO()
    rows = (table.headings(), *table.rows)
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _as_text(cell: Cell) -> Cell:
    """A spreadsheet must not take a user's words for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
