"""Links that set a forgotten password. Each works once, for a day."""

from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from portal import access, audit, throttle
from portal.accounts import mail, users
from portal.actors import Actor
from portal.jobs import queue
from portal.jobs.kinds import Work, job_kind
from portal.models import User


def link_for(actor: Actor, username: str) -> str:
    """Its path, for an administrator to pass on."""
    access.require_administrator(actor)
    user = users.named(username)
    audit.record(actor, "reset-link-made", detail=str(user))
    return _path(user)


def request_by_mail(actor: Actor, email: str) -> None:
    """A job sends it, so that the time of the answer does not tell who has an account."""
    what = "That is too many requests for a new password."
    network = throttle.network_of(actor.address)
    throttle.spend(f"reset from {network}", limit=10, seconds=3600, what=what)
    throttle.spend(f"reset {email.casefold()}", limit=3, seconds=3600, what=what)
    queue.submit(_mail_links, Actor(), "Sending a link to reset a password", {"email": email})


@job_kind("password-mail", seconds=60)
def _mail_links(work: Work) -> dict[str, Any]:
    for user in User.objects.filter(email__iexact=work.arguments["email"], is_active=True):
        mail.send(
            user.email,
            "choose a new password",
            f"Choose a new password for {user.username} here. The link works once, for a day.",
            f"{settings.TANKBOOK.url}{_path(user)}",
            "If you did not ask for this, ignore it. Your password stays as it is.",
        )
    return {}


def _path(user: User) -> str:
    account = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("reset", args=[account, default_token_generator.make_token(user)])
