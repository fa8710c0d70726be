"""Keeping DataCite in step: after each change that matters to it, and by the hour."""

import logging
from typing import Any

from archive.authorship import Authorship
from archive.releases.dois import register_dois
from archive.releases.records import release_count
from archive.releases.registry import Registry
from formats.findings import Finding, RefusalError
from portal import index, storage
from portal.access import Permit
from portal.actors import Actor
from portal.jobs import queue
from portal.jobs.kinds import Work, job_kind

logger = logging.getLogger(__name__)

_BY = Authorship("Tankbook")


def register(campaign: str) -> tuple[Finding, ...]:
    """What went wrong, if anything did. It is tried again within the hour."""
    try:
        if registry := Registry.configured():
            register_dois(storage.archive(), campaign, registry, _BY)
    except RefusalError as refusal:
        logger.error("The DOIs of %s are not up to date: %s", campaign, refusal)
        return tuple(refusal.findings)
    return ()


def register_all_soon() -> None:
    """This is what notices the end of an embargo. Only what has changed is sent."""
    if Registry.configured():
        queue.submit(_register_all, Actor(), "DOIs of every campaign", {}, key="all")


def register_soon(permit: Permit) -> None:
    if release_count(permit.campaign) and Registry.configured():
        queue.submit(_register, permit.actor, f"DOIs of {permit.id}", {}, campaign=permit.id)


@job_kind("register-dois", seconds=600)
def _register(work: Work) -> dict[str, Any]:
    if findings := register(work.job.campaign):
        raise RefusalError(*findings)
    return {}


@job_kind("register-all-dois")
def _register_all(work: Work) -> dict[str, Any]:
    released = list(index.campaigns().filter(release_count__gt=0).values_list("id", flat=True))
    return {"behind": [campaign for campaign in released if register(campaign)]}
