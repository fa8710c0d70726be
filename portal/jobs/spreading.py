"""Sharing one job's work among the workers that are free.

The job itself works through the tasks, and offers a few more to the queue. It takes back whatever
nobody took or finished, so it needs no other worker, and never waits for one to become free.
"""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from portal.actors import Actor
from portal.jobs import queue
from portal.jobs.kinds import JobKind, Work, job_kind
from portal.models import Job

_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Spreadable:
    """A function from text to text that is safe to repeat, with the kind of job that runs it."""

    function: Callable[[str], str]
    kind: JobKind

    def map(self, work: Work, tasks: Sequence[str]) -> Iterator[str]:
        """The result of each task, in no fixed order."""
        waiting, offered = deque(tasks), list[Job]()
        while waiting or offered:
            # One more than are being worked on: so the help grows, and other jobs get their turn.
            idle = sum(job.state == Job.State.QUEUED for job in offered)
            for _ in range(min(len(offered) - 2 * idle + 1, len(waiting) - 1)):
                offered.append(self._offer(work, waiting.pop()))
            if waiting:
                yield self.function(waiting.popleft())
            else:
                time.sleep(_POLL_SECONDS)
            for job in list(offered):
                if queue.current(job).is_over or (not waiting and _taken_back(job)):
                    offered.remove(job)
                    Job.objects.filter(pk=job.pk).delete()
                    if "text" in job.result:
                        yield job.result["text"]
                    else:
                        waiting.append(job.arguments["task"])

    def _offer(self, work: Work, task: str) -> Job:
        """It has no user and no campaign, so nobody can follow it."""
        arguments = {"task": task, "for": str(work.job.pk), "attempt": work.job.attempt}
        return queue.submit(self.kind, Actor(), work.job.title, arguments)


def spreadable(name: str) -> Callable[[Callable[[str], str]], Spreadable]:
    """Declare it as `job_kind` asks. A task has the rights of the job that offers it."""

    def declare(function: Callable[[str], str]) -> Spreadable:
        def help_out(work: Work) -> dict[str, Any]:
            given = work.arguments
            asker = Job.objects.filter(pk=given["for"], attempt=given["attempt"])
            is_wanted = asker.filter(state=Job.State.RUNNING).exists()
            return {"text": function(given["task"])} if is_wanted else {}

        return Spreadable(function, job_kind(name, attempts=1)(help_out))

    return declare


def _taken_back(job: Job) -> bool:
    unclaimed = Job.objects.filter(pk=job.pk, state=Job.State.QUEUED)
    return bool(unclaimed.update(state=Job.State.FAILED))
