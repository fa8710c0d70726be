"""A validation as a document, in the style of the lab's reports."""

import datetime
from dataclasses import dataclass
from functools import cached_property

from archive.home import Home
from formats.report_spec import Paper
from reporting.cache import NO_CACHE
from reporting.documents.checking.embedded import EmbeddedFile
from reporting.documents.content.context import Context
from reporting.documents.layout.branding import Branding
from reporting.documents.layout.mathematics import Names
from reporting.documents.layout.pdf import to_pdf
from reporting.documents.layout.templating import to_html
from reporting.documents.options import Format
from reporting.documents.subject import Subject
from reporting.documents.working import Working
from reporting.documents.workings import Workings
from reporting.engine import Evaluation
from reporting.targets import Comparison

RECORD = "tankbook-validation.json"


@dataclass(frozen=True)
class _Front:
    """What the common frame of documents asks about one."""

    number: str
    date: datetime.date
    paper: Paper
    software: dict[str, str]
    kind: str = "validation"
    revision: None = None
    draft: bool = False


class _Context(Context):
    @cached_property
    def names(self) -> Names:
        own = super().names
        return Names({*own.symbols, "U_D", "U_SN", "U_V"}, own.conditions)


def validation_document(evaluation: Evaluation, home: Home, document_format: Format) -> bytes:
    """The PDF carries the record, with the digests of the simulation's files and of the data."""
    target, record, branding = evaluation.target, evaluation.record, Branding.load(home)
    assert isinstance(target, Comparison), "only a comparison has this document"
    today = datetime.datetime.now(datetime.UTC).date()
    front = _Front(f"against {target.label}", today, branding.paper, record.software)
    more = {
        "document": front,
        "record": front,
        "kind_title": "Validation",
        "medium": document_format,
        "working": Working(evaluation),
    }
    context = _Context(Workings(Subject(target.campaign), NO_CACHE))
    html = to_html("validation", context, branding, more)
    if document_format == "html":
        return html.encode()
    about = "The digests, parameters, software versions and numbers of this validation"
    content = record.model_dump_json(indent=1).encode()
    return to_pdf(html, [EmbeddedFile(RECORD, about, "Source", content)], today)
