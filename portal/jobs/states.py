"""A job's changes of state. Each is one conditional update, so that two hosts cannot both win.

Times are the database's, so that a host whose clock is wrong loses no job and steals none.
"""

from collections.abc import Iterable
from typing import Any

from django.db.models import F, QuerySet
from django.db.models.functions import Now

from formats.findings import Finding, error
from portal.jobs.kinds import KINDS
from portal.models import Job


def claim(job_id: str) -> Job | None:
    """None if another worker has it, or it is over."""
    waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
    won = waiting.update(state=Job.State.RUNNING, attempt=F("attempt") + 1, seen=Now())
    return Job.objects.get(pk=job_id) if won else None


def renew(job: Job) -> bool:
    """Give a sign of life. False once this attempt is over, or was given up for dead."""
    return bool(_attempt(job).update(seen=Now()))


def finish(job: Job, result: dict[str, Any]) -> None:
    _attempt(job).update(state=Job.State.DONE, result=result, done=F("total"), step="", seen=Now())


def fail(job: Job, findings: Iterable[Finding]) -> None:
    reasons = [finding.model_dump() for finding in findings]
    _attempt(job).update(state=Job.State.FAILED, findings=reasons, seen=Now())


def interrupt(job: Job) -> bool:
    """The attempt died. Returns whether the job now waits for another."""
    if job.kind in KINDS and job.attempt < KINDS[job.kind].attempts:
        return bool(_attempt(job).update(state=Job.State.QUEUED, step="", seen=Now()))
    message = "The worker stopped before the job was done. Nothing is half stored: start it again."
    fail(job, [error("interrupted", message)])
    return False


def _attempt(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempt=job.attempt)
