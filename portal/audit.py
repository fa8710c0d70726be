"""The trail of changes, grants and private downloads."""

from portal.access import Permit
from portal.actors import Actor
from portal.models import AuditEntry


def record(actor: Actor, action: str, campaign: str = "", detail: str = "") -> None:
    """`action` is a word or two for programs and people alike, such as ``link-revoked``."""
    links = (link for link in actor.links if link.campaign == campaign)
    who = actor.user or next(links, "anonymous")
    AuditEntry.objects.create(
        who=str(who), address=actor.address, action=action, campaign=campaign, detail=detail
    )


def download(permit: Permit, what: str) -> None:
    """Call this for every download. Those of public campaigns leave no trace of who it was."""
    if not permit.is_public:
        record(permit.actor, "downloaded", permit.id, what)
