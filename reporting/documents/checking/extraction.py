"""Taking the record and the tables out of a PDF again."""

import io
import logging

import pypdf
from pydantic import ValidationError

from formats.findings import RefusalError, error
from reporting.documents.checking.embedded import RECORD
from reporting.documents.checking.record import DocumentRecord

logging.getLogger("pypdf").addHandler(logging.NullHandler())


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
