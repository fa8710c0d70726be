"""Child processes that take their own children with them, and never outlive their parent."""

import importlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

from django.db import connections

from portal.startup import set_up

# A fork starts at once, with everything imported; only on Linux is it safe.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


class Child:
    """Runs a module's function. `patience` is how many seconds it gets to stop in good order."""

    def __init__(self, function: Callable[..., None], *arguments: Any, patience: float) -> None:
        self._call = (function.__module__, function.__name__, arguments)
        self._patience = patience

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *raised: object) -> None:
        self.stop()

    def start(self) -> None:
        connections.close_all()  # A connection must not be shared with a fork.
        multiprocessing.current_process().daemon = False  # Huey's workers may not have children.
        self._process = _CONTEXT.Process(target=_main, args=self._call)
        self._process.start()

    def has_ended(self, within: float = 0) -> bool:
        self._process.join(max(within, 0))
        return not self._process.is_alive()

    def stop(self) -> None:
        if self._patience:
            self._process.terminate()
            self._process.join(self._patience)
        self._process.kill()
        _kill_group(self._process.pid)
        self._process.join()


def _main(module: str, name: str, arguments: tuple[Any, ...]) -> None:
    if sys.platform != "win32":
        os.setpgid(0, 0)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_follow_parent, daemon=True).start()
    set_up()
    importlib.import_module("portal.urls")  # This declares every kind of job.
    getattr(importlib.import_module(module), name)(*arguments)


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_group(os.getpid())
        os._exit(1)


def _kill_group(leader: int) -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)
