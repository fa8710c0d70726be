"""Audits as jobs. Each takes a share of the objects, and gives up its worker every so often."""

import logging
import zlib
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from archive.fixity import Audit
from archive.preservation.log import Log
from formats.findings import RefusalError
from portal import access, index, storage
from portal import audit as trail
from portal.actors import Actor
from portal.jobs import queue
from portal.jobs.kinds import Work, job_kind
from portal.models import Job
from portal.preservation import alerts

logger = logging.getLogger(__name__)

TURN_SECONDS = 20.0
"""Then a job goes to the back of the queue, so that visitors' jobs do not wait for an audit."""

_SCHEDULE = "the schedule"


def audit_everything(actor: Actor) -> None:
    user = access.require_administrator(actor)
    audit = Audit.begin(storage.archive().store, str(user))
    trail.record(actor, "began-fixity-audit")
    _share_out(audit.due())


def keep_schedule() -> None:
    """Begin the day's audit, or carry on one that was cut short. Harmless to call often."""
    store, days = storage.archive().store, settings.TANKBOOK.audit_days
    log = Log(store.home)
    if days and store.root.is_dir() and any(store.root.iterdir()):
        yesterday = timezone.now() - timedelta(days=1)
        is_done = any(e.action == "audit" and e.started > yesterday for e in log.events())
        audit = Audit.unfinished(store) or (
            None if is_done else Audit.begin(store, _SCHEDULE, days)
        )
        if audit and audit.unlogged:
            logger.error("%s", audit.unlogged[0])
        elif audit:
            _share_out(audit.due())
    alerts.send()


@job_kind("audit")
def take_turn(work: Work) -> dict[str, Any]:
    if audit := Audit.unfinished(storage.archive().store):
        share = [name for name in audit.due() if _share_of(name) == work.arguments["share"]]
        audit.check(share, work.progress, TURN_SECONDS)
        if audit.unlogged:
            raise RefusalError(audit.unlogged[0])
        Job.objects.filter(pk=work.job.pk).update(key="")  # It makes way for the next turn.
        if due := audit.due():
            _share_out(due)
        else:
            audit.finish()
            index.retry_damaged()
            alerts.send()
    return {"url": reverse("preservation")}


def _share_of(object_id: str) -> int:
    return zlib.crc32(object_id.encode()) % settings.TANKBOOK.audit_jobs


def _share_out(due: Iterable[str]) -> None:
    """A share that has a job gets no second one. With nothing due, one job ends the audit."""
    for share in sorted(set(map(_share_of, due)) or {0}):
        queue.submit(take_turn, Actor(), "Fixity audit", {"share": share}, key=f"share {share}")
