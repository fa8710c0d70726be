"""Secret links, with which a client reads one campaign without an account."""

from datetime import timedelta

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from archive.references import NotFoundError
from formats.findings import error
from portal import audit, keys
from portal.access import Permit
from portal.actors import Actor, links_in_force
from portal.models import Role, SecretLink

DEFAULT_DAYS = 30
MOST_DAYS = 3650


def of_campaign(permit: Permit) -> QuerySet[SecretLink]:
    permit.require(Role.OWNER)
    return SecretLink.objects.filter(campaign=permit.id).order_by("-id")


def create(permit: Permit, label: str, days: int) -> tuple[SecretLink, str]:
    """The link and its secret, which cannot be shown again."""
    permit.require(Role.OWNER)
    secret = keys.new_secret("tbl")
    link = SecretLink.objects.create(
        campaign=permit.id,
        label=label,
        digest=keys.digest(secret),
        expires=timezone.now() + timedelta(days=days),
    )
    audit.record(permit.actor, "link-created", permit.id, f"{label}, until {link.expires:%Y-%m-%d}")
    return link, secret


def path_of(secret: str) -> str:
    return reverse("secret-link", args=[secret])


def revoke(permit: Permit, link_id: int) -> None:
    """It stops working at once, also in the browsers that have opened it."""
    link = of_campaign(permit).filter(pk=link_id).first()
    if link is None:
        raise NotFoundError(error("not-found", f"{permit.id} has no such link."))
    if not link.revoked:
        link.revoked = True
        link.save()
        audit.record(permit.actor, "link-revoked", permit.id, link.label)


def follow(actor: Actor, secret: str) -> SecretLink:
    link = links_in_force().filter(digest=keys.digest(secret)).first()
    if link is None:
        message = "This link has expired, was revoked, or is incomplete. Ask for a new one."
        raise NotFoundError(error("no-link", message))
    if link not in actor.links:
        holder = Actor(actor.user, (link,), actor.address)
        audit.record(holder, "link-opened", link.campaign, link.label)
    return link
