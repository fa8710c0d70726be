"""An author's text as the report will show it."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from archive.references import NotFoundError
from formats.findings import error
from portal import access, storage
from portal.access import Permit
from portal.actors import actor_of
from portal.jobs import queue
from portal.jobs.kinds import Work, job_kind
from portal.models import Role
from reporting.documents.preview import preview


@require_POST
def of_text(request: HttpRequest, campaign: str) -> HttpResponse:
    """Pictures are uploaded files, so a text that may show one is set by a job."""
    permit = access.permit(actor_of(request), campaign, Role.EDITOR)
    text = request.POST.get(request.GET.get("field", "text"), "")
    if "![" not in text:
        return HttpResponse(_html(permit, text))
    job = queue.submit(_preview_job, permit.actor, "Preview", {"campaign": permit.id, "text": text})
    return render(request, "deposit/preview.html", {"job": job})


@require_safe
def of_job(request: HttpRequest, job_id: UUID) -> HttpResponse:
    """The result is given once, since its pictures are too large to keep."""
    job = queue.current(access.job(actor_of(request), job_id))
    if job.kind != _preview_job.name:
        raise NotFoundError(error("not-found", "There is no such preview."))
    if "html" not in job.result:
        return render(request, "deposit/preview.html", {"job": job})
    job.delete()
    return HttpResponse(job.result["html"])


@job_kind("preview", seconds=300)
def _preview_job(work: Work) -> dict[str, Any]:
    permit = access.permit(work.actor, work.arguments["campaign"], Role.EDITOR)
    return {"html": _html(permit, work.arguments["text"])}


def _html(permit: Permit, text: str) -> str:
    return preview(storage.archive(), permit.id, text, storage.cache())
