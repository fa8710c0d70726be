"""Does one operation again and again, each time in a new process that meets a fault.

Called as ``interrupted.py OPERATION FAULT,... FOLDER HOMES``. Attempt N works in HOMES/N-FAULT, a
copy of HOMES/before, and leaves the file ``acknowledged`` there if the operation said it was done.
"""

import errno
import itertools
import os
import random
import shutil
import signal
import sys
from pathlib import Path

from archive.archive import Archive
from archive.fixity import verify
from archive.home import Home
from archive.preservation.repair import repair
from archive.releases.making import make_release
from formats.findings import RefusalError
from tests.deposits import BY, take

STEPS = ("fsync", "rename", "replace", "unlink")
RANDOM_KILLS = 12
NEVER_REACHED = 7

OPERATIONS = {
    "ingest": lambda archive, deposit: not take(archive, deposit, reason="Again").refused,
    "release": lambda archive, deposit: bool(make_release(archive, "tow", BY)),
    "repair": lambda archive, copy: not mend(archive, copy).faults,
}


def mend(archive, copy):
    audit = verify(archive)
    return repair(archive, [str(copy)], "tester", audit) or audit


def fail_at(step, fault):
    """From this call on the disk is full; or at this call the process dies."""
    count = itertools.count()

    def failing(name):
        function = getattr(os, name)

        def call(*arguments, **keywords):
            now = next(count)
            if now == step and fault == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            if now >= step and name != "unlink":
                raise OSError(errno.ENOSPC, "No space left on device")
            return function(*arguments, **keywords)

        return call

    for name in STEPS:
        setattr(os, name, failing(name))
    return lambda: next(count) > step


def attempt(work, home, arm):
    """In a child, whose id is returned. `arm` sets the fault, and tells whether it was met."""
    shutil.copytree(home.with_name("before"), home)
    if child := os.fork():
        return child
    archive = Archive(Home(home))
    was_met = arm()
    try:
        if work(archive):
            (home / "acknowledged").touch()
    except (RefusalError, OSError):  # The command prints either as a message.
        pass
    os._exit(0 if was_met() else NEVER_REACHED)


def status_of(child):
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, NEVER_REACHED, -signal.SIGKILL), status
    return status


def at_every_step(work, homes, fault):
    for step in itertools.count():
        child = attempt(work, homes / f"{step}-{fault}", lambda step=step: fail_at(step, fault))
        if status_of(child) == NEVER_REACHED:
            return


def at_random_moments(work, homes):
    """The child's own processor time is the clock, so a busy machine shifts no moment."""
    used = os.wait4(attempt(work, homes / "timed", lambda: bool), 0)[2]
    moments, killed = random.Random(0), 0
    while killed < RANDOM_KILLS:

        def arm(after=moments.uniform(0.001, used.ru_utime + used.ru_stime)):  # noqa: B008
            signal.setitimer(signal.ITIMER_PROF, after)  # Its signal ends a process at once.
            return bool

        home = homes / f"{killed}-random"
        if os.WIFSIGNALED(os.waitpid(attempt(work, home, arm), 0)[1]):
            killed += 1
        else:
            shutil.rmtree(home)


def main(operation, faults, given, homes):
    os.fsync = lambda descriptor: None  # A killed process loses nothing that it has written.

    def work(archive):
        return OPERATIONS[operation](archive, given)

    assert work(Archive(Home(shutil.copytree(homes / "before", homes / "warm-up"))))
    for fault in faults.split(","):
        if fault == "random":
            at_random_moments(work, homes)
        else:
            at_every_step(work, homes, fault)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4]))
