"""Rate limits, counted in the database so that every process and host shares them."""

import ipaddress
import math
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from formats.findings import error
from portal.actors import Actor
from portal.keys import digest
from portal.models import Tally
from portal.refusals import TooOftenError


def spend(key: str, *, limit: int, seconds: int, what: str, cost: int = 1) -> None:
    """Count `cost` against `key`, or refuse if that passes `limit` within `seconds`."""
    now = timezone.now()
    fresh = {"count": 0, "expires": now + timedelta(seconds=seconds)}
    with transaction.atomic():
        Tally.objects.filter(key=digest(key), expires__lte=now).update(**fresh)
        tally, _ = Tally.objects.select_for_update().get_or_create(key=digest(key), defaults=fresh)
        if tally.count + cost <= limit:
            tally.count += cost
            tally.save()
            return
    wait = math.ceil((tally.expires - now).total_seconds())
    span = f"{wait} seconds" if wait <= 90 else f"{math.ceil(wait / 60)} minutes"
    refusal = TooOftenError(error("too-often", f"{what} Try again in {span}."))
    refusal.retry_seconds = wait
    raise refusal


def refund(key: str) -> None:
    with transaction.atomic():
        if tally := Tally.objects.select_for_update().filter(key=digest(key), count__gt=0).first():
            tally.count -= 1
            tally.save()


def network_of(address: str) -> str:
    """One IPv6 subscriber has a whole /64 to choose addresses from."""
    if ":" not in address:
        return address
    mapped = ipaddress.IPv6Address(address).ipv4_mapped
    return str(mapped or ipaddress.IPv6Network((address, 64), strict=False))


def limit_analysis(actor: Actor, cost: int = 1) -> None:
    """Call this before computing anything that is not cached. Accounts are not limited."""
    if actor.user is None:
        spend(
            f"analysis {network_of(actor.address)}",
            limit=settings.TANKBOOK.anonymous_analyses,
            seconds=60,
            what="That is more analyses than a visitor who is not signed in may run in a minute.",
            cost=cost,
        )
