"""The trail of changes, grants and private downloads."""

from django.db.models import QuerySet

from archive.authorship import local_user
from portal.access import Permit, require_administrator
from portal.actors import Actor
from portal.models import AuditEntry, Role


def record(actor: Actor, action: str, campaign: str = "", detail: str = "") -> None:
    """`action` is a word or two for programs and people alike, such as ``link-revoked``."""
    links = (link for link in actor.links if link.campaign == campaign)
    who = actor.user or next(links, "anonymous")
    AuditEntry.objects.create(
        who=str(who), address=actor.address, action=action, campaign=campaign, detail=detail
    )


def record_command(action: str, detail: str) -> None:
    AuditEntry.objects.create(who=f"{local_user()} (command line)", action=action, detail=detail)


def download(permit: Permit, what: str) -> None:
    """Call this for every download. Those of public campaigns leave no trace of who it was."""
    if not permit.is_public:
        record(permit.actor, "downloaded", permit.id, what)


def of_campaign(permit: Permit) -> QuerySet[AuditEntry]:
    permit.require(Role.OWNER)
    return AuditEntry.objects.filter(campaign=permit.id)


def of_site(actor: Actor) -> QuerySet[AuditEntry]:
    require_administrator(actor)
    return AuditEntry.objects.all()
