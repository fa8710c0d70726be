"""Giving people roles in a campaign."""

from django.db import transaction
from django.db.models import QuerySet

from formats.findings import RefusalError, error
from portal import access, audit
from portal.access import Permit
from portal.actors import Actor
from portal.models import Grant, Role, User


def own_new_campaign(actor: Actor, campaign: str) -> None:
    """Call this only once `actor` has created the campaign in the archive."""
    user = access.require_user(actor)
    Grant.objects.update_or_create(campaign=campaign, user=user, defaults={"role": Role.OWNER})
    audit.record(actor, "created", campaign)


def of_campaign(permit: Permit) -> QuerySet[Grant]:
    permit.require(Role.OWNER)
    return (
        Grant.objects.filter(campaign=permit.id).select_related("user").order_by("user__username")
    )


def acquaintances(actor: Actor) -> QuerySet[User]:
    """Whom to suggest. One client must not learn from this that another has an account."""
    accounts = User.objects.filter(is_active=True)
    if actor.is_administrator:
        return accounts
    owned = Grant.objects.filter(user=actor.user, role=Role.OWNER).values("campaign")
    return accounts.filter(grants__campaign__in=owned).distinct()


def set_role(permit: Permit, username: str, role: Role) -> None:
    permit.require(Role.OWNER)
    user = _account(username)
    with transaction.atomic():
        if role != Role.OWNER:
            _keep_an_owner(permit, user)
        Grant.objects.update_or_create(campaign=permit.id, user=user, defaults={"role": role})
        audit.record(permit.actor, "role-granted", permit.id, f"{user} is {role.value}")


def remove_role(permit: Permit, username: str) -> None:
    permit.require(Role.OWNER)
    grants = Grant.objects.filter(campaign=permit.id, user__username__iexact=username)
    with transaction.atomic():
        for grant in grants:
            _keep_an_owner(permit, grant.user)
            grant.delete()
            audit.record(permit.actor, "role-removed", permit.id, f"{grant.user} was {grant.role}")


def _account(username: str) -> User:
    if user := User.objects.filter(username__iexact=username.strip(), is_active=True).first():
        return user
    message = (
        f'There is no account "{username}". An administrator can invite them; a client needs '
        "only a secret link."
    )
    raise RefusalError(error("no-account", message, place="username"))


def _keep_an_owner(permit: Permit, leaving: User) -> None:
    owners = Grant.objects.select_for_update().filter(campaign=permit.id, role=Role.OWNER)
    remaining = [grant.user for grant in owners if grant.user.is_active]
    if remaining == [leaving] and not permit.actor.is_administrator:
        message = "A campaign keeps at least one owner. Make someone else an owner first."
        raise RefusalError(error("last-owner", message))
