"""``tankbook``, with jobs that misbehave on request, and an address that starts them."""

import os
import signal
import time
from pathlib import Path

from django.http import JsonResponse
from django.urls import path

from portal.startup import set_up
from tankbook.cli import main

set_up()

from portal import urls  # noqa: E402
from portal.actors import actor_of  # noqa: E402
from portal.jobs import queue  # noqa: E402
from portal.jobs.kinds import KINDS, job_kind  # noqa: E402


@job_kind("waits")
def waits(work):
    """Its step names its own process and its worker."""
    work.progress(0, 1, f"{os.getpid()} {os.getppid()}")
    while not Path(work.arguments["until"]).exists():
        time.sleep(0.05)
    return {}


@job_kind("overruns", seconds=1)
def overruns(work):
    time.sleep(600)


@job_kind("overeats")
def overeats(work):
    return {"size": len(bytes(2 << 30))}


@job_kind("crashes")
def crashes(work):
    os.kill(os.getpid(), signal.SIGKILL)


def begin(request, kind):
    job = queue.submit(KINDS[kind], actor_of(request), kind, request.GET.dict())
    return JsonResponse({"id": job.pk})


urls.urlpatterns.append(path("api/begin/<kind>", begin))

if __name__ == "__main__":
    main()
