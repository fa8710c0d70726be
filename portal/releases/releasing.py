"""Making and withdrawing releases, which is for a campaign's owners."""

from typing import Any

from django.urls import reverse
from pydantic import Field

from archive.releases.making import make_release, obstacles, withdraw_release
from archive.releases.records import Release
from formats.findings import refuse_errors
from formats.model import Model
from portal import access, audit, storage
from portal.access import Permit
from portal.jobs import queue
from portal.jobs.kinds import Work, job_kind
from portal.models import Job, Role
from portal.releases import dois

_PRINTABLE = r"^[^\x00]*$"


class NewRelease(Model):
    notes: str | None = Field(None, max_length=5000, pattern=_PRINTABLE)
    """What is new in it, for its page."""


class Withdrawing(Model):
    reason: str = Field(min_length=1, max_length=5000, pattern=_PRINTABLE)
    """For its tombstone, which all who may see the campaign can read."""


def start_release(permit: Permit, wanted: NewRelease) -> Job:
    permit.require(Role.OWNER)
    refuse_errors(obstacles(storage.archive(), permit.campaign))
    title = f"Releasing {permit.id}"
    return queue.submit(
        _release, permit.actor, title, wanted.stated(), campaign=permit.id, key="release"
    )


def withdraw(permit: Permit, number: int, wanted: Withdrawing) -> Release:
    permit.require(Role.OWNER)
    by = permit.actor.authorship(wanted.reason)
    release = withdraw_release(storage.archive(), permit.id, number, by)
    audit.record(permit.actor, "release-withdrawn", permit.id, f"{number}: {wanted.reason}")
    dois.register_soon(permit)
    return release


@job_kind("release")
def _release(work: Work) -> dict[str, Any]:
    permit = access.permit(work.actor, work.job.campaign, Role.OWNER)
    by = work.actor.authorship(NewRelease.model_validate(work.arguments).notes)
    made = make_release(storage.archive(), permit.id, by, work.progress)
    number = made.release.number
    if made.is_new:
        audit.record(work.actor, "released", permit.id, str(number))
    faults = dois.register(permit.id)
    page = reverse("releases:release", args=[permit.id, number])
    return {
        "url": page if made.is_new else f"{page}?unchanged",
        "number": number,
        "new": made.is_new,
        "doi_findings": [each.model_dump() for each in faults],
    }
