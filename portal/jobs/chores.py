"""What the workers do by the clock."""

from datetime import timedelta

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import close_old_connections
from django.utils import timezone
from huey import crontab

from portal import index, storage
from portal.jobs import queue
from portal.jobs.broker import huey
from portal.models import Invitation, Job, Tally
from portal.pruning import prune

_JOBS_KEPT = timedelta(days=90)


@huey.periodic_task(crontab(), expires=60)  # type: ignore[untyped-decorator]
def heal() -> None:
    close_old_connections()
    queue.revive()
    storage.archive().store.recover()
    index.catch_up()


@huey.periodic_task(crontab(minute="17"), expires=3600)  # type: ignore[untyped-decorator]
def tidy() -> None:
    close_old_connections()
    now = timezone.now()
    index.retry_damaged()
    prune(settings.HOME.cache, settings.TANKBOOK.cache_gigabytes << 30)
    SessionStore.clear_expired()
    Tally.objects.filter(expires__lt=now).delete()
    Invitation.objects.filter(expires__lt=now).delete()
    Job.objects.filter(seen__lt=now - _JOBS_KEPT).delete()
