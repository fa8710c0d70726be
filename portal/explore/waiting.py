"""Answering a GET whose answer may need a job: wait a while, and then say where to look."""

import re
import threading
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse

from formats.findings import Finding, RefusalError
from portal.explore.orders import Order
from portal.jobs import queue
from portal.jobs.api import JobOut
from portal.models import Job

PATIENCE_SECONDS = 45
"""Less than the minute after which proxies commonly give up."""

_POLL_SECONDS = 0.1
_WAITING_THREADS = threading.BoundedSemaphore(2)
"""Of each process; the others stay free for pages."""


def deliver(
    request: HttpRequest, order: Order, part: str, send: Callable[[bytes], HttpResponseBase]
) -> HttpResponseBase:
    """A browser is shown the job's progress. A script gets 202 if the job outlasts its wait."""
    url = request.get_full_path()
    found = order.fetch(part, url)
    if isinstance(found, Job) and "text/html" in request.headers.get("Accept", ""):
        context = {"permit": order.permit, "job": found, "url": url}
        return render(request, "explore/preparing.html", context, status=202)
    if isinstance(found, Job) and awaited(request, found).is_over:
        found = order.fetch(part, url)
    return accepted(request, found) if isinstance(found, Job) else send(found)


def awaited(request: HttpRequest, job: Job) -> Job:
    """`job` after the wait, which ``Prefer: wait=SECONDS`` shortens. A failure is a refusal."""
    deadline = time.monotonic() + _patience(request)
    if _WAITING_THREADS.acquire(blocking=False):
        try:
            while not queue.current(job).is_over and time.monotonic() < deadline:
                time.sleep(_POLL_SECONDS)
        finally:
            _WAITING_THREADS.release()
    if job.state == Job.State.FAILED:
        raise RefusalError(*(Finding(**each) for each in job.findings))
    return job


def accepted(request: HttpRequest, job: Job) -> HttpResponse:
    location = request.build_absolute_uri(reverse("api:job", args=[job.pk]))
    headers = {"Location": location, "Retry-After": "2"}
    content = JobOut.from_orm(job).model_dump_json()
    return HttpResponse(content, "application/json", status=202, headers=headers)


def _patience(request: HttpRequest) -> int:
    """As RFC 7240 has it."""
    preferences = request.headers.get("Prefer", "")
    if asked := re.search(r"\bwait=([0-9]{1,9})", preferences):
        return min(int(asked[1]), PATIENCE_SECONDS)
    return 0 if "respond-async" in preferences else PATIENCE_SECONDS
