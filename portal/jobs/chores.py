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
from portal.jobs.schedule import chore
from portal.models import Invitation, Job, Tally
from portal.preservation import audits
from portal.pruning import prune
from portal.releases import dois
from portal.validation import comparisons

_JOBS_KEPT = timedelta(days=90)


@huey.periodic_task(crontab(), expires=60)  # type: ignore[untyped-decorator]
def heal() -> None:
    close_old_connections()
    queue.revive()
    storage.archive().store.recover()
    index.catch_up()
    comparisons.sweep()


@chore(minute="17")
def tidy() -> None:
    now = timezone.now()
    index.retry_damaged()
    prune(settings.HOME.cache, settings.TANKBOOK.cache_gigabytes << 30)
    SessionStore.clear_expired()
    Tally.objects.filter(expires__lt=now).delete()
    Invitation.objects.filter(expires__lt=now).delete()
    Job.objects.filter(seen__lt=now - _JOBS_KEPT).delete()


@chore(minute="*/10")
def watch() -> None:
    audits.keep_schedule()


@chore(minute="1")
def register_dois() -> None:
    """Just past the hour, since an embargo ends at midnight."""
    dois.register_all_soon()
