"""Running one attempt at a job in a process of its own, under a time and a memory limit."""

import logging
import sys
import time
from pathlib import Path

from django.conf import settings

from formats.findings import RefusalError, error
from portal.jobs import states
from portal.jobs.kinds import KINDS, Work
from portal.models import Job
from portal.running.children import Child

if sys.platform != "win32":
    import resource

logger = logging.getLogger(__name__)


def supervise(job: Job) -> None:
    """Keep the job's lease while it runs. If its process dies, the job is left as running."""
    if job.kind not in KINDS:
        message = "This worker does not know the job. Run one version of Tankbook everywhere."
        states.fail(job, [error("unknown-job", message)])
        return
    limit = KINDS[job.kind].time_limit
    deadline = time.monotonic() + limit
    beat = settings.TANKBOOK.job_lease_seconds / 6
    with Child(_limited, str(job.pk), job.attempt, patience=0) as child:
        while not child.has_ended(within=min(beat, deadline - time.monotonic())):
            if time.monotonic() >= deadline:
                message = (
                    f"The job was stopped after {limit} s, its limit. Divide the work, or ask an "
                    "administrator about TANKBOOK_JOB_SECONDS."
                )
                states.fail(job, [error("time-limit", message)])
            if not states.renew(job):
                return


def perform(job: Job) -> None:
    """Do the work in this process, and record how it ended."""
    try:
        states.finish(job, KINDS[job.kind].function(Work(job)))
    except RefusalError as refusal:
        states.fail(job, refusal.findings)
    except MemoryError:
        message = (
            f"The job needs more than {settings.TANKBOOK.job_megabytes} MB of memory, its limit. "
            "Divide the work, or ask an administrator about TANKBOOK_JOB_MEGABYTES."
        )
        states.fail(job, [error("memory-limit", message)])
    except Exception:
        logger.exception("Job %s failed.", job)
        message = "The job failed on a fault that is in the worker's log. Tell an administrator."
        states.fail(job, [error("server-error", message)])


def _limited(job_id: str, attempt: int) -> None:
    if sys.platform == "linux":  # Elsewhere the kernel does not enforce this limit.
        # What the libraries have reserved grows with the number of cores, and is not the job's.
        reserved = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
        size = reserved + (settings.TANKBOOK.job_megabytes << 20)
        _, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
        size = size if ceiling == resource.RLIM_INFINITY else min(size, ceiling)
        resource.setrlimit(resource.RLIMIT_DATA, (size, ceiling))
    if job := Job.objects.filter(pk=job_id, attempt=attempt).first():
        perform(job)
