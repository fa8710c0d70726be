"""Issuing a report: storing its PDF with the campaign, under the next revision."""

import datetime

from archive.archive import Archive
from archive.authorship import Authorship
from archive.campaigns import add_files
from archive.progress import Progress
from archive.references import Reference
from formats.findings import RefusalError, error
from formats.manifest import FORMAT_VERSION
from reporting.cache import NO_CACHE, Cache
from reporting.documents.document import DEFAULTS, Document
from reporting.documents.issued import REPORTS, IssuedReport, IssueNote, issued_reports
from reporting.documents.options import Options


def issue(
    archive: Archive,
    campaign: str,
    by: Authorship,
    options: Options = DEFAULTS,
    cache: Cache = NO_CACHE,
    progress: Progress | None = None,
) -> IssuedReport:
    """If nothing has changed since the last issue, that one is returned and nothing is stored."""
    document = Document.of(archive, Reference(campaign), "report", options, cache)
    if document.issued:
        return document.issued
    _require_new_revision(document)
    pdf = document.build("pdf", progress)
    note = IssueNote(
        format_version=FORMAT_VERSION,
        number=document.number,
        revision=document.revision,
        date=document.date,
        draft=bool(document.missing()),
        file_name=document.file_name("pdf"),
        fingerprint=document.fingerprint,
        issued_by=by.who,
        issued_at=datetime.datetime.now(datetime.UTC).replace(microsecond=0),
        reason=by.why or None,
    )
    stem = f"{REPORTS}{len(document.earlier) + 1}"
    files = {f"{stem}.pdf": pdf, f"{stem}.json": note.model_dump_json(indent=1).encode() + b"\n"}
    authorship = Authorship(*by.because(f"Issued revision {document.revision} of the report"))
    return issued_reports(add_files(archive, archive.campaign(campaign), files, authorship))[-1]


def _require_new_revision(document: Document) -> None:
    if any(
        (r.number, r.revision) == (document.number, document.revision) for r in document.earlier
    ):
        message = (
            f"Revision {document.revision} has been issued, and the report has changed since. "
            "Give it a new revision, or remove the key to have revisions counted."
        )
        raise RefusalError(error("revision-taken", message, place="report.revision"))
