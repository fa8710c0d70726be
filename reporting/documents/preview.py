"""An author's text as the report will show it."""

from markupsafe import Markup

from archive.archive import Archive
from archive.references import Reference
from reporting.cache import NO_CACHE, Cache
from reporting.documents.content.prose import Prose
from reporting.documents.layout.outline import Outline
from reporting.documents.subject import Subject
from reporting.documents.workings import Workings


def preview(archive: Archive, campaign: str, text: str, cache: Cache = NO_CACHE) -> Markup:
    """A fragment of HTML that refers to nothing outside itself.

    A citation or a picture that names nothing is a ``mark`` of the class ``unresolved``.
    """
    workings = Workings(Subject.of(archive, Reference(campaign)), cache)
    workings.plan_results()
    return Prose(workings).html(text, Outline())
