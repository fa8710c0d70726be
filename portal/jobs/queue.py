"""Starting jobs, and finding those that were dropped.

The record in the database is the truth, and a message in the queue only a prompt to look at it.
So a message may be lost, or come twice.
"""

import logging
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import close_old_connections, transaction
from django.db.models.functions import Now

from portal.actors import Actor
from portal.jobs import states
from portal.jobs.broker import huey
from portal.jobs.execution import supervise
from portal.jobs.kinds import JobKind
from portal.models import Job

logger = logging.getLogger(__name__)

_OPEN = (Job.State.QUEUED, Job.State.RUNNING)


def submit(
    kind: JobKind,
    actor: Actor,
    title: str,
    arguments: dict[str, Any],
    *,
    campaign: str = "",
    key: str = "",
) -> Job:
    """Check access first. With a `key`, an unfinished job of that kind and key is shared."""
    same = Job.objects.filter(kind=kind.name, campaign=campaign, key=key, state__in=_OPEN)
    if key and (found := (same if campaign else same.filter(user=actor.user)).first()):
        return found
    job = Job.objects.create(
        kind=kind.name,
        user=actor.user,
        title=title,
        arguments=arguments,
        campaign=campaign,
        key=key,
        seen=Now(),
    )
    job.refresh_from_db(fields=["seen"])
    transaction.on_commit(partial(_prompt, job))
    return job


def revive() -> None:
    """Retry or fail the jobs whose workers fell silent, and prompt again for those that wait."""
    lapsed = Now() - timedelta(seconds=settings.TANKBOOK.job_lease_seconds)
    for job in Job.objects.filter(state__in=_OPEN, seen__lt=lapsed):
        if job.state == Job.State.RUNNING:
            waits = states.interrupt(job)
        else:
            waits = bool(Job.objects.filter(pk=job.pk, seen__lt=lapsed).update(seen=Now()))
        if waits:
            _prompt(job)


def current(job: Job) -> Job:
    """The job as it stands, so that it never looks alive when no worker is left to say so."""
    if not job.is_over:
        revive()
        job.refresh_from_db()
    return job


def _prompt(job: Job) -> None:
    try:
        run(str(job.pk))
    except Exception:
        logger.exception("The queue did not take job %s. It will be offered again.", job)


@huey.task()  # type: ignore[untyped-decorator]
def run(job_id: str) -> None:
    close_old_connections()
    if job := states.claim(job_id):
        try:
            huey.storage.close()  # A connection must not be shared with a fork.
            supervise(job)
        finally:
            if states.interrupt(job):
                _prompt(job)
