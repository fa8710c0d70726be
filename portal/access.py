"""Who may see and do what. Every route, list and job asks here, and nowhere else.

The newest description in the archive decides, also for older versions. To someone without
access, a campaign that is hidden, damaged or absent gives one and the same answer.
"""

import re
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from archive.references import NotFoundError, Reference
from archive.stored import StoredCampaign, StoredRun
from formats.campaign import Campaign
from formats.findings import error
from formats.model import ID_PATTERN
from portal import index, storage
from portal.actors import Actor
from portal.index_entries import UNREADABLE
from portal.models import CampaignEntry, Grant, Job, Role, User
from portal.refusals import ForbiddenError, SignInError


@dataclass(frozen=True)
class Permit:
    """Proof that `actor` may read a campaign."""

    actor: Actor
    campaign: StoredCampaign
    """Its newest version."""
    role: Role | None
    """None for someone who sees it only because it is public."""

    @property
    def id(self) -> str:
        return self.campaign.id

    @property
    def is_public(self) -> bool:
        return is_public(self.campaign.description.public_from)

    @property
    def can_edit(self) -> bool:
        return self._holds(Role.EDITOR)

    @property
    def can_manage(self) -> bool:
        return self._holds(Role.OWNER)

    def require(self, role: Role) -> None:
        if not self._holds(role):
            require_user(self.actor)
            message = f"This needs the role of {role.value} in {self.id}. Ask one of its owners."
            raise ForbiddenError(error("forbidden", message))

    def require_for(self, edited: Campaign) -> None:
        """Editors may change a description, but only owners who sees it."""
        before = self.campaign.description
        same = (before.visibility, before.public_from) == (edited.visibility, edited.public_from)
        self.require(Role.EDITOR if same else Role.OWNER)

    def run(self, name: str) -> StoredRun:
        """`name` is ``RUN`` or ``RUN@v2``. A withdrawn run is returned too."""
        reference = Reference.parse(f"{self.id}/{name}")
        return storage.archive().run(self.id, str(reference.run), reference.version)

    def version(self, number: int | None) -> StoredCampaign:
        return self.campaign if number is None else storage.archive().campaign(self.id, number)

    def _holds(self, role: Role) -> bool:
        return self.role is not None and self.role.includes(role)


def is_public(public_from: date | None) -> bool:
    """An embargo ends at midnight UTC, with nobody's doing."""
    return public_from is not None and public_from <= timezone.now().date()


def permit(actor: Actor, campaign: str, need: Role | None = None) -> Permit:
    """Raises `NotFoundError` unless `actor` may read the campaign; then checks for `need`."""
    hint = "" if actor.user else " If you were sent a link to it, open that link again."
    message = f"There is no such campaign, or you may not see it.{hint}"
    absent = NotFoundError(error("not-found", message))
    if not re.fullmatch(ID_PATTERN, campaign):
        raise absent
    role = role_in(actor, campaign)
    try:
        stored = storage.archive().campaign(campaign)
    except UNREADABLE as fault:
        if role is None or isinstance(fault, NotFoundError):
            raise absent from None
        raise
    granted = Permit(actor, stored, role)
    if role is None and not granted.is_public:
        raise absent
    if need:
        granted.require(need)
    return granted


def role_in(actor: Actor, campaign: str) -> Role | None:
    """Administrators own everything, which covers what was ingested on the command line."""
    if actor.is_administrator:
        return Role.OWNER
    if grant := _grants(actor).filter(campaign=campaign).first():
        return Role(grant.role)
    return Role.READER if any(link.campaign == campaign for link in actor.links) else None


def visible_campaigns(actor: Actor) -> QuerySet[CampaignEntry]:
    if actor.is_administrator:
        return index.campaigns()
    return index.campaigns().filter(
        Q(public_from__lte=timezone.now().date())
        | Q(id__in=_grants(actor).values("campaign"))
        | Q(id__in=[link.campaign for link in actor.links])
    )


def job(actor: Actor, job_id: UUID) -> Job:
    """A campaign's job is for those who may still read the campaign; any other, for its user."""
    absent = NotFoundError(error("not-found", "There is no such job, or you may not see it."))
    found = Job.objects.filter(pk=job_id).first()
    if found is None:
        raise absent
    if found.campaign:
        try:
            permit(actor, found.campaign)
        except NotFoundError:
            raise absent from None
    elif not (actor.is_administrator or (actor.user and found.user == actor.user)):
        raise absent
    return found


def require_user(actor: Actor) -> User:
    if actor.user is None or not actor.user.is_active:
        raise SignInError(error("sign-in", "Sign in, or send a token as Authorization: Bearer."))
    return actor.user


def require_administrator(actor: Actor) -> User:
    user = require_user(actor)
    if not actor.is_administrator:
        raise ForbiddenError(error("forbidden", "Only an administrator may do this."))
    return user


def _grants(actor: Actor) -> QuerySet[Grant]:
    if actor.user is None or not actor.user.is_active:
        return Grant.objects.none()
    return Grant.objects.filter(user=actor.user)
