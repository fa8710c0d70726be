"""Headers that keep users' files from running as pages, and private data out of shared caches."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase

View = Callable[[HttpRequest], HttpResponseBase]

_PAGE = {
    "default-src": "'none'",
    "script-src": "'self'",
    "style-src": "'self'",
    "img-src": "'self' data: blob:",
    "connect-src": "'self'",
    "form-action": "'self'",
    "base-uri": "'none'",
    "frame-ancestors": "'none'",
}
_FILE = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox"


def page_policy(**changes: str) -> str:
    """The content security policy of pages; ``style_src="…"`` replaces that directive."""
    directives = _PAGE | {name.replace("_", "-"): value for name, value in changes.items()}
    return "; ".join(f"{name} {value}" for name, value in directives.items())


def protective_headers(view: View) -> View:
    """A header that a view has set stands."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        response = view(request)
        is_file = response.streaming or response.has_header("Content-Disposition")
        is_page = response.get("Content-Type", "").startswith("text/html") and not is_file
        response.setdefault("Content-Security-Policy", page_policy() if is_page else _FILE)
        response.setdefault("Cache-Control", "private, no-cache")
        return response

    return respond
