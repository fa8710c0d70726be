"""A report, run sheet or data description, ready to be built."""

import datetime
import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from typing import Self

from archive.archive import Archive
from archive.progress import Progress
from archive.references import Reference
from archive.releases.contents import Contents
from archive.stored import RUN_NC
from formats.findings import Finding, RefusalError, error
from formats.report_spec import Paper
from reporting.cache import NO_CACHE, Cache, key, software
from reporting.documents.checking.embedded import embedded_files
from reporting.documents.checking.record import DocumentRecord, Entry
from reporting.documents.content.context import Context
from reporting.documents.issued import IssuedReport, issued_reports
from reporting.documents.layout.branding import Branding
from reporting.documents.layout.pdf import renderer, to_pdf
from reporting.documents.layout.templating import to_html
from reporting.documents.options import TITLES, Format, Kind, Options
from reporting.documents.subject import Subject
from reporting.documents.working import Working
from reporting.documents.workings import Workings

DEFAULTS = Options()


@dataclass(frozen=True)
class Document:
    kind: Kind
    subject: Subject
    options: Options
    branding: Branding
    history: tuple[IssuedReport, ...]
    cache: Cache

    @classmethod
    def of(
        cls,
        archive: Archive,
        reference: Reference,
        kind: Kind | None = None,
        options: Options = DEFAULTS,
        cache: Cache = NO_CACHE,
    ) -> Self:
        """By default the report of a campaign, or the sheet of a run."""
        kind = kind or ("run-sheet" if reference.run else "report")
        if kind == ("report" if reference.run else "run-sheet"):
            message = "A report is of a CAMPAIGN, and a run sheet of a CAMPAIGN/RUN."
            raise RefusalError(error("wrong-target", message, file=str(reference)))
        subject = Subject.of(archive, reference, with_repeats=kind == "run-sheet")
        history = issued_reports(archive.campaign(reference.campaign)) if kind == "report" else []
        return cls(kind, subject, options, Branding.load(archive.home), tuple(history), cache)

    @classmethod
    def describing(
        cls, archive: Archive, contents: Contents, cache: Cache, site: str | None
    ) -> Self:
        """The data description of a campaign, a release, or a selection from either."""
        subject = Subject.of_contents(archive, contents, site)
        return cls("data-description", subject, DEFAULTS, Branding.load(archive.home), (), cache)

    @property
    def number(self) -> str:
        description, run = self.subject.description, self.subject.run
        if self.kind == "report":
            return description.report.number or description.id
        return str(run.reference) if run else description.id

    @property
    def revision(self) -> str:
        """That of the last issue if nothing has changed since, and otherwise the next."""
        return self.subject.description.report.revision or str(len(self.earlier) + 1)

    @property
    def issued(self) -> IssuedReport | None:
        """The last issue, if it was made from the same things."""
        is_same = self.history and self.history[-1].fingerprint == self.fingerprint
        return self.history[-1] if is_same else None

    @property
    def earlier(self) -> tuple[IssuedReport, ...]:
        return self.history[:-1] if self.issued else self.history

    @property
    def date(self) -> datetime.date:
        stated = self.subject.description.report.date if self.kind == "report" else None
        return self.options.date or stated or self.subject.date

    @property
    def paper(self) -> Paper:
        return self.options.paper or self.subject.description.report.paper or self.branding.paper

    @property
    def run_pages(self) -> bool:
        asked = self.options.run_pages
        return self.subject.description.report.run_pages if asked is None else asked

    @cached_property
    def fingerprint(self) -> str:
        """Of all that it is made from."""
        choices = [self.kind, self.number, str(self.date), self.paper, self.run_pages]
        sources = [choices, self.subject.inputs, self.branding.digest, _software()]
        if (citation := self.subject.citation) or self.subject.is_selection:
            sources.append([citation and citation.text(), self.subject.is_selection])
        return hashlib.sha256(json.dumps(sources).encode()).hexdigest()

    def key(self, document_format: Format) -> str:
        """Changes whenever the document's bytes may."""
        earlier = [report.pdf.sha512 for report in self.earlier]
        return f"{key(self.fingerprint, earlier)}.{document_format}"

    def file_name(self, document_format: Format) -> str:
        """Of ids only, so that it is safe in a header and on any disk."""
        parts = [self.subject.description.id, *([self.subject.run.id] if self.subject.run else [])]
        ending = f"report-{len(self.earlier) + 1}" if self.kind == "report" else self.kind
        return f"{'-'.join(parts)}-{ending}.{document_format}"

    def is_cached(self, document_format: Format) -> bool:
        return self.cache.get(self.key(document_format)) is not None

    def missing(self) -> list[Finding]:
        """What makes a report a draft. It computes the results."""
        return self._context.missing if self.kind == "report" else []

    def build(self, document_format: Format, progress: Progress | None = None) -> bytes:
        def built() -> bytes:
            return self._built(document_format, progress or (lambda *_: None))

        for run in self.subject.campaign.stored_runs:
            run.files[RUN_NC].refuse_if_damaged()
        return self.cache.fetch(self.key(document_format), built)

    @cached_property
    def _context(self) -> Context:
        workings = Workings(self.subject, self.cache)
        workings.plan(self.kind, run_pages=self.run_pages)
        return Context(workings)

    def _built(self, document_format: Format, progress: Progress) -> bytes:
        if document_format == "pdf":
            renderer()  # Refuses before the long work, if it must.
        workings = list(self._context.workings)
        steps, entries = len(workings) + 2, []
        for done, working in enumerate(workings):
            progress(done, steps, " ".join([working.evaluation.analysis.name, *working.runs[:1]]))
            if found := working.compute():
                entries.append(Entry.of(found))
                self._draw_ahead(working)
        progress(steps - 2, steps, "figures and tables")
        record = self._record(entries)
        front = {"document": self, "record": record, "kind_title": TITLES[self.kind]}
        html = to_html(self.kind, self._context, self.branding, front | {"medium": document_format})
        if document_format == "html":
            return html.encode()
        progress(steps - 1, steps, "pages")
        return to_pdf(html, embedded_files(record), self.date)

    def _draw_ahead(self, working: Working) -> None:
        """Where figures may be many, they are drawn while progress is still being told."""
        if working.request or (self.kind == "report" and self.run_pages and working.runs):
            for figure in working.figures:
                working.picture(figure.name)

    def _record(self, entries: list[Entry]) -> DocumentRecord:
        return DocumentRecord(
            kind=self.kind,
            campaign=self.subject.description.id,
            number=self.number,
            revision=self.revision if self.kind == "report" else None,
            date=self.date,
            draft=bool(self.missing()),
            software=_software(),
            inputs=self.subject.inputs,
            analyses=tuple(entries),
        )


def _software() -> dict[str, str]:
    return software() | {name: version(name) for name in ("matplotlib", "weasyprint")}
