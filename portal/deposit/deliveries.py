"""Opening, finding, changing and ending a deposit."""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from archive.ocfl.store import ConflictError
from archive.references import NotFoundError
from formats.findings import error
from portal import access
from portal.actors import Actor
from portal.deposit.creating import destination
from portal.deposit.models import Claim, Delivery
from portal.jobs import queue
from portal.jobs.kinds import JobKind
from portal.jobs.schedule import chore

KEPT = timedelta(days=30)
"""How long a deposit that nobody touches keeps its files."""


def begin(actor: Actor, campaign: str = "", key: str = "") -> Delivery:
    """With a `key`, the user's unfinished deposit of that key is taken up again."""
    user = access.require_user(actor)
    if campaign:
        destination(actor, campaign)
    same = Delivery.objects.filter(user=user, campaign=campaign, key=key, closed=False)
    if key and (found := same.first()):
        return find(actor, found.pk)
    return Delivery.objects.create(user=user, campaign=campaign, key=key)


def find(actor: Actor, delivery_id: UUID | str) -> Delivery:
    found = Delivery.objects.filter(pk=delivery_id, user=access.require_user(actor)).first()
    if found is None:
        raise NotFoundError(error("not-found", "There is no such deposit, or it is not yours."))
    if found.job and queue.current(found.job).is_over:
        found.refresh_from_db()  # The job may have ended, and left its report, since it was read.
    return found


@contextmanager
def changing(delivery: Delivery) -> Iterator[None]:
    """One change at a time, and none under a job that is reading the deposit."""
    with transaction.atomic():
        delivery.refresh_from_db(from_queryset=Delivery.objects.select_for_update())
        if delivery.closed:
            raise ConflictError(error("closed", "This deposit is finished. Begin another."))
        if delivery.is_busy:
            raise ConflictError(error("busy", "The deposit is being worked on. Wait a moment."))
        yield
        delivery.save()


def remember(delivery: Delivery, typed: Mapping[str, Any]) -> None:
    with transaction.atomic():
        delivery.refresh_from_db(from_queryset=Delivery.objects.select_for_update())
        delivery.typed |= typed
        delivery.save(update_fields=["typed", "changed"])


def start(actor: Actor, delivery: Delivery, kind: JobKind, title: str, **arguments: Any) -> None:
    """The job belongs to no campaign, so that its readers cannot follow it."""
    with changing(delivery):
        delivery.job = queue.submit(kind, actor, title, {"delivery": str(delivery.pk), **arguments})


def close(delivery: Delivery) -> None:
    delivery.closed = True
    delivery.save(update_fields=["closed", "changed"])
    delivery.uploads.all().delete()
    shutil.rmtree(delivery.folder, ignore_errors=True)


def discard(delivery: Delivery) -> None:
    """What it has stored already stays in the archive."""
    if not delivery.closed:
        with changing(delivery):
            delivery.closed = True
    shutil.rmtree(delivery.folder, ignore_errors=True)
    delivery.delete()


@chore(minute="41")
def tidy_deposits() -> None:
    discard_abandoned()


def discard_abandoned() -> None:
    lapsed = timezone.now() - KEPT
    for delivery in Delivery.objects.filter(changed__lt=lapsed):
        if not delivery.is_busy:
            discard(delivery)
    Claim.objects.filter(made__lt=lapsed).delete()
