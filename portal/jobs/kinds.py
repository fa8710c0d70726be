"""Declaring a kind of job."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.conf import settings

from portal.actors import Actor
from portal.models import Job

_PROGRESS_SECONDS = 0.25


class Work:
    """What a job's function is given."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.arguments: dict[str, Any] = job.arguments
        self.actor = Actor(job.user)
        """The account that started it, with the rights that it has now."""
        self._reported = -_PROGRESS_SECONDS

    def progress(self, done: int, total: int, step: str) -> None:
        """Cheap enough to call for every item."""
        if time.monotonic() - self._reported >= _PROGRESS_SECONDS:
            self._reported = time.monotonic()
            attempt = Job.objects.filter(pk=self.job.pk, attempt=self.job.attempt)
            attempt.update(done=done, total=total, step=step)


Function = Callable[[Work], dict[str, Any]]


@dataclass(frozen=True)
class JobKind:
    name: str
    function: Function
    seconds: int | None
    attempts: int

    @property
    def time_limit(self) -> int:
        return min(filter(None, (self.seconds, settings.TANKBOOK.job_seconds)))


KINDS: dict[str, JobKind] = {}


def job_kind(
    name: str, *, seconds: int | None = None, attempts: int = 2
) -> Callable[[Function], JobKind]:
    """Declare a function as a kind of job, in a module that `portal.urls` comes to import.

    The function returns its result as JSON; the progress page goes on to the address under
    ``"url"``, if there is one. A `RefusalError` fails the job with its findings. The function
    must be safe to repeat, since a job whose worker dies is tried up to `attempts` times.
    """

    def declare(function: Function) -> JobKind:
        KINDS[name] = JobKind(name, function, seconds, attempts)
        return KINDS[name]

    return declare
