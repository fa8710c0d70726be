"""Whatever is computed for a visitor: from the cache, at once if it is quick, or else as a job."""

import hashlib
from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from archive.progress import Progress
from formats.findings import RefusalError, error
from formats.model import Model
from portal import storage, throttle
from portal.access import Permit
from portal.jobs import queue
from portal.jobs.kinds import Work, job_kind
from portal.models import Job
from portal.refusals import SignInError

QUICK_SAMPLES = 1_000_000
QUICK_RUNS = 60
"""Up to these, the web process does the work itself."""

STRANGER_SAMPLES = 20_000_000
STRANGER_RUNS = 2_000
STRANGER_SECONDS = 180
"""The most that someone with no account and no link may have computed."""

JOB_COST = 6
"""A job counts as this many analyses against the rate limit."""


class Recipe(Model):
    """How to make something in one or more parts, in a form that a job can carry."""

    @abstractmethod
    def make(self, part: str, progress: Progress) -> bytes: ...

    def companions(self, part: str) -> Iterable[str]:
        """The other parts that a job should make while it has the samples in hand."""
        return ()


@dataclass(frozen=True)
class Order:
    """It cannot be made without a permit, so nothing leaves the cache without one."""

    permit: Permit
    title: str
    recipe: Recipe
    key: str
    """Of all that the parts depend on."""
    runs: int
    samples: int
    is_light: Callable[[], bool] = lambda: True
    """Whether the work is quick on few samples. Only asked when it has to be done."""
    is_for_anyone: bool = False
    """It has no variants to ask for without end, so a stranger may have it made at any size."""

    def fetch(self, part: str, url: str) -> bytes | Job:
        """The part, or the job after which it will be at `url`."""
        name = _name(self.key, part)
        if (kept := storage.cache().get(name)) is not None:
            return kept
        if not self.is_for_anyone:
            limit_size(self.permit, self.samples, self.runs)
        if self.samples <= QUICK_SAMPLES and self.runs <= QUICK_RUNS and self.is_light():
            throttle.limit_analysis(self.permit.actor)
            return storage.cache().fetch(name, partial(self.recipe.make, part, lambda *_: None))
        return self._job(part, url)

    def _job(self, part: str, url: str) -> Job:
        kind = prepare_briefly if is_stranger(self.permit) and not self.is_for_anyone else prepare
        name, actor = _name(self.key, part), self.permit.actor
        unfinished = (Job.State.QUEUED, Job.State.RUNNING)
        if not Job.objects.filter(kind=kind.name, key=name, state__in=unfinished).exists():
            throttle.limit_analysis(actor, JOB_COST)
        arguments = {
            "recipe": type(self.recipe).__name__,
            "fields": self.recipe.model_dump(mode="json"),
            "key": self.key,
            "part": part,
            "url": url,
        }
        return queue.submit(kind, actor, self.title, arguments, campaign=self.permit.id, key=name)


def limit_size(permit: Permit, samples: int, runs: int = 1) -> None:
    if is_stranger(permit) and (samples > STRANGER_SAMPLES or runs > STRANGER_RUNS):
        message = (
            f"Work on more than {STRANGER_SAMPLES:,} samples or {STRANGER_RUNS:,} runs needs an "
            "account. Sign in, choose a shorter window, or download the whole NetCDF."
        )
        raise SignInError(error("too-costly", message))


def is_stranger(permit: Permit) -> bool:
    return permit.actor.user is None and permit.role is None


def _name(key: str, part: str) -> str:
    return hashlib.sha256(f"{key} {part}".encode()).hexdigest()


def _prepare(work: Work) -> dict[str, Any]:
    """Keeps each part under the key that the site chose, which is where the site will look."""
    given, cache = work.arguments, storage.cache()
    kind = next(each for each in Recipe.__subclasses__() if each.__name__ == given["recipe"])
    recipe = kind.model_validate(given["fields"])

    def keep(part: str) -> None:
        cache.fetch(_name(given["key"], part), partial(recipe.make, part, work.progress))

    keep(given["part"])
    companions = list(recipe.companions(given["part"]))
    for done, part in enumerate(companions):
        work.progress(done, len(companions), "Drawing the figures")
        keep(part)
    if cache.get(_name(given["key"], given["part"])) is None:
        message = (
            "The result cannot be kept: the cache is full or read-only. Tell an administrator."
        )
        raise RefusalError(error("cannot-write", message))
    return {"url": given["url"]}


prepare = job_kind("prepare")(_prepare)
prepare_briefly = job_kind("prepare-briefly", seconds=STRANGER_SECONDS, attempts=1)(_prepare)
