"""Invitations: links that each create one account."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from archive.references import NotFoundError
from formats.findings import error
from portal import access, audit, keys
from portal.accounts.users import administrators
from portal.actors import Actor
from portal.models import Invitation, User

VALID_DAYS = 7


def invite(actor: Actor, email: str, *, administrator: bool) -> str:
    """Returns the link's path, which cannot be shown again."""
    path = _issue(access.require_administrator(actor), email, administrator=administrator)
    detail = (email or "by link") + (", as an administrator" if administrator else "")
    audit.record(actor, "invited", detail=detail)
    return path


def invite_first_administrator() -> str | None:
    """The path of a link for whoever started the server; None once there is an administrator."""
    Invitation.objects.filter(invited_by=None).delete()
    return None if administrators().exists() else _issue(None, "", administrator=True)


def pending() -> QuerySet[Invitation]:
    """An invitation lapses with the authority of whoever made it."""
    present = administrators()
    authorised = Q(invited_by__in=present) if present.exists() else Q(invited_by=None)
    return Invitation.objects.filter(authorised, expires__gt=timezone.now()).order_by("expires")


def find(secret: str) -> Invitation:
    if invitation := pending().filter(digest=keys.digest(secret)).first():
        return invitation
    raise _spent()


def accept(invitation: Invitation, user: User, address: str) -> None:
    """Save `user`, who is new."""
    with transaction.atomic():
        deleted, _ = pending().filter(pk=invitation.pk).delete()
        if not deleted:
            raise _spent()
        user.is_staff = invitation.is_staff
        user.save()
        detail = f"invited by {invitation.invited_by or 'the server, as its first administrator'}"
        audit.record(Actor(user, address=address), "account-created", detail=detail)


def revoke(actor: Actor, invitation_id: int) -> None:
    access.require_administrator(actor)
    for invitation in Invitation.objects.filter(pk=invitation_id):
        invitation.delete()
        audit.record(actor, "invitation-revoked", detail=str(invitation))


def _issue(by: User | None, email: str, *, administrator: bool) -> str:
    secret = keys.new_secret("tbi")
    Invitation.objects.create(
        digest=keys.digest(secret),
        email=email,
        is_staff=administrator,
        invited_by=by,
        expires=timezone.now() + timedelta(days=VALID_DAYS),
    )
    return reverse("join", args=[secret])


def _spent() -> NotFoundError:
    message = "This invitation was used, has expired or was revoked. Ask for a new one."
    return NotFoundError(error("no-invitation", message))
