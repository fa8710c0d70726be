"""Releases a copy of HOMES/before once for each step that touches the disk, killed at that step."""

import itertools
import os
import shutil
import signal
import sys
from pathlib import Path

from archive.archive import Archive
from archive.home import Home
from archive.releases.making import make_release
from tests.archive.interrupted import fail_at
from tests.deposits import BY


def release(homes, name, step=None):
    shutil.copytree(homes / "before", homes / name)
    archive = Archive(Home(homes / name))
    if step is not None:
        fail_at(step, "kill")
    make_release(archive, "tow", BY)


def main(homes):
    os.fsync = lambda descriptor: None  # A killed process loses nothing that it has written.
    release(homes, "warm-up")
    for step in itertools.count():
        if not (child := os.fork()):
            release(homes, str(step), step)
            os._exit(0)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == 0:
            return
        assert status == -signal.SIGKILL, f"step {step} ended with {status}"


if __name__ == "__main__":
    main(Path(sys.argv[1]))
