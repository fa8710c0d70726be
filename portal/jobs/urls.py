"""The page that follows a job."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRedirect, trigger_client_event

from portal import access
from portal.actors import actor_of
from portal.jobs import queue


@require_safe
def page(request: HttpRequest, job_id: UUID) -> HttpResponse:
    job = queue.current(access.job(actor_of(request), job_id))
    if "url" in job.result:
        return redirect(job.result["url"])
    return render(request, "portal/job.html", {"job": job})


@require_safe
def progress(request: HttpRequest, job_id: UUID) -> HttpResponse:
    """The fragment that polls. With ``?stay``, the end of the job is an event, not a new page."""
    job = queue.current(access.job(actor_of(request), job_id))
    stay = "stay" in request.GET
    if "url" in job.result and not stay:
        return HttpResponseClientRedirect(job.result["url"])
    response = render(request, "portal/progress.html", {"job": job, "stay": stay})
    if job.is_over:
        trigger_client_event(response, f"job-{job.state}", {"id": str(job.pk)})
    return response


urlpatterns = [
    path("jobs/<uuid:job_id>/", page, name="job"),
    path("jobs/<uuid:job_id>/progress/", progress, name="job-progress"),
]
