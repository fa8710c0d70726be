"""The NUL character, which nobody means to type, and which ends a string in SQLite and in C.

It is dropped here from every query and from every page's form, so no view has to. The API's
schemas judge their own bodies, and `portal.postgresql` deals with one that comes from a file.
"""

from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.deprecation import MiddlewareMixin

from portal import errors


def without_nul(values: QueryDict) -> QueryDict:
    kept = QueryDict(mutable=True)
    for name, texts in values.lists():
        kept.setlist(name.replace("\0", ""), [text.replace("\0", "") for text in texts])
    return kept


class NulMiddleware(MiddlewareMixin):
    """It stands after `portal.large_forms`, since it reads the form."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        """Nothing has a NUL in its name."""
        return errors.not_found(request, ValueError()) if "\0" in request.path else None

    def process_view(self, request: HttpRequest, *_: Any) -> None:
        request.GET = without_nul(request.GET)  # type: ignore[assignment]
        if not request.path.startswith("/api/"):
            request.POST = without_nul(request.POST)  # type: ignore[assignment]
