"""Who is asking: an account, the holder of secret links, both, or neither."""

import ipaddress
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from archive.authorship import Authorship
from formats.findings import error
from portal.keys import digest
from portal.models import ApiToken, SecretLink, User
from portal.refusals import SignInError

LINKS_IN_SESSION = "links"


@dataclass(frozen=True)
class Actor:
    user: User | None = None
    links: tuple[SecretLink, ...] = ()
    """Those that are in force."""
    address: str = ""
    read_only: bool = False

    @property
    def is_administrator(self) -> bool:
        return bool(self.user and self.user.is_active and self.user.is_staff)

    def authorship(self, why: str | None = None) -> Authorship:
        return Authorship(str(self.user or "anonymous"), why)


class ApiRequest(HttpRequest):
    """What an operation of the API is given."""

    auth: Actor


def actor_of(request: HttpRequest) -> Actor:
    """A token counts only in the API and OPeNDAP, so that it cannot make tokens or passwords."""
    kept: dict[str, Any] = vars(request)
    if "actor" not in kept:
        secret = bearer_secret(request)
        kept["actor"] = _of_secret(secret, request) if secret else _of_session(request)
    return kept["actor"]


def bearer_secret(request: HttpRequest) -> str | None:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    is_bearer = request.path.startswith(("/api/", "/dap/")) and scheme.lower() == "bearer"
    return secret.strip() or "-" if is_bearer else None


def links_in_force() -> QuerySet[SecretLink]:
    return SecretLink.objects.filter(revoked=False, expires__gt=timezone.now())


def address_of(request: HttpRequest) -> str:
    """Only what the site's own proxies appended to ``X-Forwarded-For`` is believed."""
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    chain = [*filter(None, map(str.strip, forwarded)), request.META.get("REMOTE_ADDR", "")]
    nearest = chain[max(len(chain) - 1 - settings.TANKBOOK.trusted_proxies, 0)]
    try:
        return str(ipaddress.ip_address(nearest.partition("%")[0]))
    except ValueError:
        return ""


def _of_session(request: HttpRequest) -> Actor:
    ids = request.session.get(LINKS_IN_SESSION)
    links = tuple(links_in_force().filter(pk__in=ids)) if ids else ()
    user = User.objects.get(pk=request.user.pk) if request.user.pk else None
    return Actor(user, links, address_of(request))


def _of_secret(secret: str, request: HttpRequest) -> Actor:
    tokens = ApiToken.objects.filter(digest=digest(secret), user__is_active=True)
    if token := tokens.select_related("user").first():
        if token.last_used != (today := timezone.now().date()):
            tokens.update(last_used=today)
        return Actor(token.user, (), address_of(request), token.read_only)
    if link := links_in_force().filter(digest=digest(secret)).first():
        return Actor(None, (link,), address_of(request))
    message = "The token is not valid: it is mistyped, revoked or expired. Make a new one."
    raise SignInError(error("bad-token", message))
