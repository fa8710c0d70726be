"""Reading a file in another process, and taking its samples over piece by piece."""

import atexit
import os
import pickle
import subprocess
import sys
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from formats.fields.field import Field
from formats.fields.plane import Plane
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.recording import Axis, Recording
from formats.spool import Spool
from formats.unpacking import plain_file

PATIENCE_SECONDS = 20.0
"""How long a library may be silent, with a second more for each megabyte of the file."""


class Job(NamedTuple):
    module: str
    path: Path
    hints: Hints
    patience: float


class _Worker:
    def __init__(self) -> None:
        settings = {
            "PYTHONPATH": os.pathsep.join(
                [*filter(None, sys.path), str(Path(__file__).parents[2])]
            ),
            "HDF5_USE_FILE_LOCKING": "FALSE",  # Network drives often have no locks.
            "OPENBLAS_NUM_THREADS": "1",
        }
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "formats.containers.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
        )

    def is_running(self) -> bool:
        return self._process.poll() is None

    def read(self, job: Job) -> Recording:
        pickle.dump(job, self._process.stdin)
        self._process.stdin.flush()
        outline: Recording = self._receive()
        recording = replace(outline, axes=tuple(map(self._filled, outline.axes)))
        if outline.field is not None:
            recording = replace(recording, field=self._filled_field(outline.field.plane))
        self._receive()
        return recording

    def _filled_field(self, plane: Plane) -> Field:
        velocities = tuple(Spool(plane.data_type, in_memory=False) for _ in plane.components)
        flags = Spool("int8", in_memory=False)
        while block := self._receive():
            for spool, piece in zip((*velocities, flags), block, strict=True):
                spool.append(piece)
        return Field(plane, velocities, flags)

    def _filled(self, outline: Axis) -> Axis:
        channels = tuple(replace(c, values=Spool(c.values.dtype)) for c in outline.channels)
        axis = Axis(None if outline.seconds is None else Spool(), channels)
        while block := self._receive():
            for spool, piece in zip(columns(axis), block, strict=True):
                spool.append(piece)
        return axis

    def _receive(self) -> Any:
        message = pickle.load(self._process.stdout)
        if isinstance(message, RefusalError):
            raise message
        return message

    def stop(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()


_idle: defaultdict[int, list[_Worker]] = defaultdict(list)
"""Workers are kept, since they are slow to start; by process id, so that a fork shares none."""


def columns(axis: Axis) -> list[Any]:
    """The samples of an axis, in the order in which they cross between the processes."""
    clock = [] if axis.seconds is None else [axis.seconds]
    return [*clock, *(channel.values for channel in axis.channels)]


def read_isolated(module: str, path: Path, hints: Hints) -> Recording:
    """What ``opened`` of the named module of this package gives for `path`."""
    with plain_file(path) as plain:
        patience = PATIENCE_SECONDS + plain.stat().st_size / 1e6
        return _run(Job(f"{__package__}.{module}", plain.absolute(), hints, patience))


def _run(job: Job) -> Recording:
    worker = _available()
    try:
        recording = worker.read(job)
    except RefusalError:
        _release(worker)
        raise
    except (EOFError, pickle.UnpicklingError):
        worker.stop()
        message = (
            "The file is damaged: its format's library crashed or hung on it. Copy or export it "
            "again."
        )
        raise RefusalError(error("damaged", message)) from None
    except BaseException:
        worker.stop()
        raise
    _release(worker)
    return recording


def _available() -> _Worker:
    with suppress(IndexError):
        while not (worker := _idle[os.getpid()].pop()).is_running():
            worker.stop()
        return worker
    return _Worker()


def _release(worker: _Worker) -> None:
    if hasattr(os, "fork"):
        _idle[os.getpid()].append(worker)
    else:
        worker.stop()


@atexit.register
def _stop_idle() -> None:
    for worker in _idle.pop(os.getpid(), ()):
        worker.stop()
