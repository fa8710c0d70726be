"""``tankbook report``."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args

import click

from archive.archive import Archive
from archive.authorship import Authorship, local_user
from archive.home import Home
from archive.output import whole_or_absent
from archive.progress import Progress
from archive.references import Reference
from reporting.cache import Cache
from reporting.documents.document import Document
from reporting.documents.issuing import issue
from reporting.documents.options import Format, Kind, Options
from tankbook import terminal
from tankbook.flags import json_flag, options_of, taken

_FORMATS: dict[str, Format] = {".pdf": "pdf", ".html": "html", ".htm": "html"}


@click.command("report")
@click.argument("name", metavar="REF")
@click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(path_type=Path, dir_okay=False),
    help="The file to write, ending in .pdf or .html. It may be left out with --issue.",
)
@click.option(
    "--kind",
    type=click.Choice(get_args(Kind)),
    help="By default a report for a campaign, and a run sheet for a run.",
)
@options_of(Options)
@click.option("--issue", "issues", is_flag=True, help="Archive the PDF as the next revision.")
@click.option("--reason", metavar="TEXT", help="With --issue: why there is a new revision.")
@json_flag
def command(
    name: str,
    path: Path | None,
    kind: Kind | None,
    issues: bool,
    reason: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Write the report of a CAMPAIGN or release (CAMPAIGN@1), or the sheet of a CAMPAIGN/RUN.

    Text that the author has not yet written is listed, and marks the report as a draft.
    """
    reference, options = Reference.parse(name), taken(Options, given)
    _check_call(reference, path, kind, issues=issues, reason=reason)
    archive = Archive(Home.default())
    document = Document.of(archive, reference, kind, options, Cache(archive.home.cache))
    by = Authorship(local_user(), reason) if issues else None
    with _collecting_seldom(), terminal.progress("Preparing") as progress:
        if path:
            with whole_or_absent(path) as (folder, _):
                content = _content(archive, document, _FORMATS[path.suffix.lower()], by, progress)
                (folder / path.name).write_bytes(content)
        else:
            _content(archive, document, "pdf", by, progress)
    _tell(document, path, issues=issues, as_json=as_json)


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Pages are laid out as a million objects, which Python would keep searching for garbage."""
    usual = gc.get_threshold()
    gc.set_threshold(20_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _check_call(
    reference: Reference, path: Path | None, kind: Kind | None, *, issues: bool, reason: str | None
) -> None:
    if path is None and not issues:
        raise click.UsageError("Name the file to write: -o FILE.pdf or -o FILE.html.")
    if path and path.suffix.lower() not in _FORMATS:
        raise click.UsageError(f"{path}: its ending does not name a format. Use .pdf or .html.")
    if issues and (reference != Reference(reference.campaign) or kind not in (None, "report")):
        raise click.UsageError("--issue is for the report of a CAMPAIGN as it is now.")
    if reason and not issues:
        raise click.UsageError("--reason goes with --issue.")


def _content(
    archive: Archive, document: Document, ending: Format, by: Authorship | None, progress: Progress
) -> bytes:
    """It is issued first, if `by` says who does so."""
    if by:
        campaign = document.subject.description.id
        issued = issue(archive, campaign, by, document.options, document.cache, progress)
        if ending == "pdf":
            return issued.pdf.read_bytes()
    return document.build(ending, progress)


def _tell(document: Document, path: Path | None, *, issues: bool, as_json: bool) -> None:
    missing = document.missing()
    terminal.tell(missing)
    if missing:
        terminal.aside("The report is marked as a draft until these are settled in campaign.yaml.")
    if issues:
        news = "was issued already; nothing has changed" if document.issued else "is issued"
        terminal.aside(f"Revision {document.revision} of report {document.number} {news}.")
    if as_json:
        terminal.print_json(
            {
                "file": path and str(path),
                "kind": document.kind,
                "number": document.number,
                "revision": document.revision if document.kind == "report" else None,
                "date": str(document.date),
                "issued": issues or bool(document.issued),
                "draft": bool(missing),
                "findings": [finding.model_dump() for finding in missing],
            }
        )
    elif path:
        terminal.say(str(path))
