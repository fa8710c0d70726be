"""``/healthz``, for a load balancer or a monitor. It tells nothing about the archive's content."""

import logging
import os

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from portal.models import IndexPosition

logger = logging.getLogger(__name__)


@require_safe
def check(request: HttpRequest) -> JsonResponse:
    parts = {"database": _database_answers(), "archive": _archive_is_there()}
    healthy = all(parts.values())
    content = {"status": "ok" if healthy else "failing", **parts}
    return JsonResponse(content, status=200 if healthy else 503)


def _database_answers() -> bool:
    try:
        IndexPosition.objects.exists()
    except Error as fault:
        logger.error("The database does not answer: %s", fault)
        return False
    return True


def _archive_is_there() -> bool:
    """A new site has no archive yet; one that had it and lost it, as by a failed mount, is ill."""
    if os.access(settings.HOME.archive, os.R_OK | os.X_OK):
        return True
    try:
        return not IndexPosition.objects.filter(offset__gt=0).exists()
    except Error:
        return False
