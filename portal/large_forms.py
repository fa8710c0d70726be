"""Django writes a large form's files to disk before a view can ask who sent them."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from formats.findings import RefusalError, error
from portal import access, errors
from portal.actors import actor_of
from portal.models import Role
from portal.refusals import TooLargeError
from portal.validation.uploads import limit_body

_FOR_READERS = ("validation:form", "api:validations")


class LargeFormMiddleware(MiddlewareMixin):
    """It stands before the CSRF check, which is the first to read a form."""

    def process_view(
        self, request: HttpRequest, view: Any, arguments: Any, names: dict[str, Any]
    ) -> HttpResponse | None:
        try:
            if _goes_to_disk(request):
                _require_welcome(request, names.get("campaign"))
        except RefusalError as refusal:
            return errors.refused(request, refusal)
        return None


def _goes_to_disk(request: HttpRequest) -> bool:
    try:
        length = int(request.headers.get("Content-Length", ""))
    except ValueError:  # Django then reads nothing.
        return False
    is_multipart = request.content_type == "multipart/form-data"
    return is_multipart and length > settings.FILE_UPLOAD_MAX_MEMORY_SIZE


def _require_welcome(request: HttpRequest, campaign: str | None) -> None:
    if campaign is None:
        raise TooLargeError(error("too-large", "This address takes no files in a form."))
    actor = actor_of(request)
    if request.resolver_match and request.resolver_match.view_name in _FOR_READERS:
        access.permit(actor, campaign)
        limit_body(request)
    else:
        access.permit(actor, campaign, Role.EDITOR)
