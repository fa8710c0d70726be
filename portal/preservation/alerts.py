"""Mail to the administrators when an audit, a repair, a replica or a backup has gone wrong."""

import logging
from collections.abc import Iterator, Sequence
from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from archive.preservation.log import Log
from formats.findings import Finding
from portal.accounts import mail, users
from portal.models import AuditEntry, Job

logger = logging.getLogger(__name__)

_ACTION = "reported-fault"
_RECENT = timedelta(days=3)
_SHOWN = 20
_SUBJECTS = {
    "audit": "the audit found faults in the archive",
    "repair": "a repair left faults in the archive",
    "replicate": "a replica is incomplete",
    "backup": "a backup is incomplete",
    "restore": "a restore is incomplete",
}


def send() -> None:
    """Each failure is told once, whoever met it. If the mail server is away, it is told later."""
    for subject, when, findings in _failures():
        told = {"who": "Tankbook", "action": _ACTION, "detail": f"{subject.capitalize()} ({when})"}
        if not AuditEntry.objects.filter(**told).exists() and _tell(subject, findings):
            AuditEntry.objects.create(**told)


def _failures() -> Iterator[tuple[str, str, Sequence[Finding]]]:
    since = timezone.now() - _RECENT
    for event in Log(settings.HOME).events():
        if event.faults and event.finished and event.finished > since:
            yield _SUBJECTS[event.action], event.started.isoformat(), event.faults
    for job in Job.objects.filter(kind="audit", state=Job.State.FAILED, seen__gt=since):
        findings = [Finding(**each) for each in job.findings]
        yield "the audit cannot go on", job.seen.date().isoformat(), findings


def _tell(subject: str, findings: Sequence[Finding]) -> bool:
    lines = [str(finding) for finding in findings[:_SHOWN]]
    if len(findings) > _SHOWN:
        lines.append(f"There are {len(findings) - _SHOWN:,} more.")
    logger.error("%s:\n%s", subject.capitalize(), "\n".join(lines))
    page = f"{settings.TANKBOOK.url}{reverse('preservation')}"
    people = users.administrators().exclude(email="")
    sent = [mail.send(person.email, subject, *lines, page) for person in people]
    return any(sent) or not (sent and mail.is_set_up())
