"""Every failure as a page, or as ``{"findings": [...]}`` in the API."""

import logging
from collections.abc import Sequence

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin

from archive.ocfl.store import ConflictError, DamageError
from archive.references import NotFoundError
from archive.releases.records import WithdrawnError
from formats.findings import Finding, RefusalError, error
from portal.refusals import ForbiddenError, GoneError, SignInError, TooLargeError, TooOftenError

logger = logging.getLogger(__name__)

_STATUSES: dict[type[RefusalError], int] = {
    SignInError: 401,
    ForbiddenError: 403,
    GoneError: 410,
    WithdrawnError: 410,
    NotFoundError: 404,
    ConflictError: 409,
    TooLargeError: 413,
    TooOftenError: 429,
    DamageError: 500,
    RefusalError: 422,
}
_HEADINGS = {
    400: "That request cannot be read",
    401: "Sign in first",
    403: "Not allowed",
    404: "Not found",
    405: "Not possible here",
    409: "Changed in the meantime",
    410: "Withdrawn",
    413: "Too large",
    422: "That cannot be done",
    429: "Too many requests",
    500: "Something went wrong",
}


def status_of(refusal: RefusalError) -> int:
    return next(status for kind, status in _STATUSES.items() if isinstance(refusal, kind))


def _wants_json(request: HttpRequest) -> bool:
    """A person who follows a download link into the API is better served by a page."""
    is_browsing = request.headers.get("Accept", "").startswith("text/html,application/xhtml")
    return request.path.startswith("/api/") and not is_browsing


def failure(request: HttpRequest, status: int, findings: Sequence[Finding]) -> HttpResponse:
    """JSON in the API, the findings alone for htmx, and otherwise a page."""
    if _wants_json(request):
        return JsonResponse({"findings": [each.model_dump() for each in findings]}, status=status)
    return render(request, *_page(request, status, findings), status=status)


def _page(
    request: HttpRequest, status: int, findings: Sequence[Finding]
) -> tuple[str, dict[str, object]]:
    """Its template and context."""
    template = "portal/findings.html" if "HX-Request" in request.headers else "portal/error.html"
    return template, {"findings": findings, "status": status, "heading": _HEADINGS[status]}


def refused(request: HttpRequest, refusal: RefusalError) -> HttpResponse:
    status = status_of(refusal)
    if status == 401 and not _wants_json(request) and "HX-Request" not in request.headers:
        return redirect_to_login(request.get_full_path() if request.method == "GET" else "/")
    if status == 500:
        logger.error("%s", refusal)
    response = failure(request, status, refusal.findings)
    if status == 401:
        response["WWW-Authenticate"] = "Bearer"
    if isinstance(refusal, TooOftenError):
        response["Retry-After"] = refusal.retry_seconds
    return response


class RefusalMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, raised: Exception) -> HttpResponse | None:
        return refused(request, raised) if isinstance(raised, RefusalError) else None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if response.status_code != 405:
            return response
        message = f"This address takes {response['Allow']}, not {request.method}."
        explained = failure(request, 405, [error("wrong-method", message)])
        explained["Allow"] = response["Allow"]
        return explained


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = (
        "The request is malformed or too large, or it names a host that is not in TANKBOOK_URL "
        "or TANKBOOK_ALLOWED_HOSTS."
    )
    return failure(request, 400, [error("bad-request", message)])


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return failure(request, 404, [error("not-found", "There is nothing at this address.")])


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = "The form has expired, or came from another site. Reload the page and send it again."
    return failure(request, 403, [error("stale-form", message)])


def server_error(request: HttpRequest) -> HttpResponse:
    """Uses neither the session nor the database, which may be what failed."""
    findings = [error("server-error", "The fault is in the server's log. Tell an administrator.")]
    if _wants_json(request):
        return failure(request, 500, findings)
    return HttpResponse(render_to_string(*_page(request, 500, findings)), status=500)
