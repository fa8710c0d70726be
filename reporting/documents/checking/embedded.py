"""The files inside a PDF: its record, and its tables of results as CSV."""

import csv
import io
import logging
from collections.abc import Iterator
from dataclasses import dataclass

import pypdf
from pydantic import ValidationError

from formats.findings import RefusalError, error
from reporting.documents.checking.record import DocumentRecord
from reporting.outcome import Cell
from reporting.record import TableRecord

RECORD = "tankbook-record.json"

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

logging.getLogger("pypdf").addHandler(logging.NullHandler())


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


def read_embedded(pdf: bytes, name: str) -> tuple[DocumentRecord, dict[str, bytes]]:
    """The record, and the other files by name."""
    try:
        attachments = pypdf.PdfReader(io.BytesIO(pdf)).attachments
        files = {each: attachments[each][-1] for each in attachments}
    except Exception:  # noqa: BLE001 (pypdf raises errors of many kinds on a damaged file)
        message = "It cannot be read as a PDF. Name one that tankbook report wrote."
        raise RefusalError(error("not-a-pdf", message, file=name)) from None
    if RECORD not in files:
        message = (
            f"It holds no {RECORD}. Either Tankbook did not write it, or it was printed or saved "
            "again by a program that drops attachments. Use the original file."
        )
        raise RefusalError(error("no-record", message, file=name))
    try:
        return DocumentRecord.model_validate_json(files.pop(RECORD)), files
    except ValidationError as invalid:
        fault = invalid.errors()[0]
        where = ".".join(map(str, fault["loc"])) or "its start"
        message = (
            f"Its record cannot be read at {where} ({fault['msg']}). It has been altered, or a "
            "newer Tankbook wrote it."
        )
        raise RefusalError(error("bad-record", message, file=name)) from None
