"""A deposit of many runs, stored by several processes of this machine."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from functools import cache, partial

from archive.archive import Archive
from archive.home import Home
from archive.ingest.deposit import Deposit
from archive.ingest.options import Receipt
from archive.ingest.shares import Share, Spread

MANY_RUNS = 50
"""Fewer are stored before other processes would be of help."""

_MOST_PROCESSES = 4
"""Each needs the memory of one ingest, and they take turns to commit."""
_START = "fork" if sys.platform == "linux" else "spawn"
"""A fork need not import the libraries again, but is safe only on Linux."""


@contextmanager
def processes_for(archive: Archive, deposit: Deposit) -> Iterator[Spread | None]:
    """Enter this before a run is read or a thread started: forks would share their files."""
    if len(deposit.runs) < MANY_RUNS:
        yield None
        return
    count = min((os.cpu_count() or 1) + 1, _MOST_PROCESSES)  # Each often waits for the disk.
    pool = ProcessPoolExecutor(count, multiprocessing.get_context(_START), _follow_parent)
    try:
        pool.submit(os.getpid)  # The first task makes all the forks.
        yield partial(_among, pool, archive)
    except KeyboardInterrupt:
        for process in multiprocessing.active_children():
            process.terminate()  # Their shares could take minutes.
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        archive.store.recover()


def _among(pool: Executor, archive: Archive, shares: list[Share]) -> Iterator[Receipt]:
    """Should a process die, this one stores what is left."""
    left = dict(enumerate(shares))
    try:
        jobs = {pool.submit(_store, archive.home, share): at for at, share in left.items()}
        for job in as_completed(jobs):
            yield from job.result()
            del left[jobs[job]]
    except BrokenExecutor:
        pool.shutdown()
        for share in left.values():
            yield from share.store(archive)


def _store(home: Home, share: Share) -> list[Receipt]:
    return share.store(_archive(home))


@cache
def _archive(home: Home) -> Archive:
    """One for each process, so that it reads the ledger once."""
    return Archive(home)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does. A commit is whole or absent even so."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
