"""Ingests a deposit once for each step that touches the disk, failing at that step.

Called as ``interrupted.py kill|full DEPOSIT HOMES``. Step N works in HOMES/N, a copy of
HOMES/before.
"""

import errno
import itertools
import os
import shutil
import signal
import sys
from pathlib import Path

from archive.archive import Archive
from archive.home import Home
from formats.findings import RefusalError
from tests.deposits import take

STEPS = ("fsync", "rename", "replace", "unlink")
NEVER_REACHED = 7


def fail_at(step, how):
    count = itertools.count()

    def failing(name):
        function = getattr(os, name)

        def call(*arguments, **keywords):
            now = next(count)
            if now == step and how == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            if now >= step and name != "unlink":
                raise OSError(errno.ENOSPC, "No space left on device")
            return function(*arguments, **keywords)

        return call

    for name in STEPS:
        setattr(os, name, failing(name))
    return lambda: next(count) > step


def attempt(step, how, deposit, home):
    """Leaves a mark if the ingest said that it was done."""
    archive = Archive(Home(home))
    reached = fail_at(step, how)
    try:
        if not take(archive, deposit, reason="Again").refused:
            (home / "acknowledged").touch()
    except RefusalError:
        pass
    os._exit(0 if reached() else NEVER_REACHED)


def main(how, deposit, homes):
    os.fsync = lambda descriptor: None  # A killed process loses nothing that it has written.
    take(Archive(Home(homes / "warm-up")), deposit)
    for step in itertools.count():
        shutil.copytree(homes / "before", homes / str(step))
        if not (child := os.fork()):
            attempt(step, how, deposit, homes / str(step))
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == NEVER_REACHED:
            return
        assert status in (0, -signal.SIGKILL), f"step {step} ended with {status}"


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
