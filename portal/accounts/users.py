"""Creating accounts and changing them, from the command line or by an administrator."""

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from archive.references import NotFoundError
from formats.findings import RefusalError, error
from portal import access, audit
from portal.actors import Actor
from portal.models import User


def administrators() -> QuerySet[User]:
    return User.objects.filter(is_staff=True, is_active=True)


def everyone() -> QuerySet[User]:
    return User.objects.all()


def named(username: str) -> User:
    if user := User.objects.filter(username__iexact=username).first():
        return user
    raise NotFoundError(error("no-account", f'There is no account "{username}".'))


def add(username: str, password: str, *, name: str, email: str, administrator: bool) -> User:
    """For the command line, whose user can read the archive anyway."""
    user = User(username=username, name=name, email=email, is_staff=administrator)
    _save_with(user, password)
    audit.record_command("account-created", str(user))
    return user


def reset(username: str, password: str) -> User:
    """For the command line. It ends the account's sessions, and reopens it if it was closed."""
    user = named(username)
    user.is_active = True
    _save_with(user, password)
    audit.record_command("password-reset", str(user))
    return user


def set_open(actor: Actor, username: str, *, is_open: bool) -> None:
    """A closed account cannot sign in, and its sessions and tokens stop working at once."""
    with transaction.atomic():
        user = _other_than(actor, username)
        user.is_active = is_open
        user.save(update_fields=["is_active"])
        audit.record(actor, "account-reopened" if is_open else "account-closed", detail=str(user))


def set_administrator(actor: Actor, username: str, *, is_administrator: bool) -> None:
    with transaction.atomic():
        user = _other_than(actor, username)
        user.is_staff = is_administrator
        user.save(update_fields=["is_staff"])
        action = "administrator-added" if is_administrator else "administrator-removed"
        audit.record(actor, action, detail=str(user))


def _other_than(actor: Actor, username: str) -> User:
    """Since nobody can demote themselves, an administrator always remains."""
    administrator = access.require_administrator(actor)
    if (user := named(username)) == administrator:
        raise RefusalError(
            error("own-account", "Ask another administrator to change your account.")
        )
    return user


def _save_with(user: User, password: str) -> None:
    try:
        user.full_clean(exclude=["password"])
        validate_password(password, user)
    except ValidationError as invalid:
        faults = (error("bad-value", text, place=user.username) for text in invalid.messages)
        raise RefusalError(*faults) from None
    user.set_password(password)
    user.save()
