"""The process that `formats.containers.isolation` starts. Each file gets a fresh fork of it."""

import faulthandler
import importlib
import os
import pickle
import sys
from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType
from typing import BinaryIO

import numpy as np

from formats import limits
from formats.containers.isolation import Job, columns
from formats.findings import RefusalError
from formats.reading import refusing
from formats.recording import Axis
from formats.samples import PIECE

_MEMORY_BYTES = 1 << 30
_MEMORY_PER_FILE_BYTE = 100


def serve() -> None:
    """Answer the jobs on standard input until it closes, or until a library fails."""
    with os.fdopen(0, "rb") as jobs, os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # What a library prints must not mix with the answers.
        while jobs.peek(1):
            job: Job = pickle.load(jobs)
            module = importlib.import_module(job.module)
            if sys.platform == "win32":
                _answer(module, job, answers)
                return
            if (child := os.fork()) == 0:
                _limit_memory(job)
                _answer(module, job, answers)
                os._exit(0)
            if os.waitpid(child, 0)[1]:
                return


def _limit_memory(job: Job) -> None:
    allowed = _MEMORY_BYTES + _MEMORY_PER_FILE_BYTE * job.path.stat().st_size
    if sys.platform != "win32":
        import resource

        present, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
        if present == resource.RLIM_INFINITY or allowed < present:
            resource.setrlimit(resource.RLIMIT_DATA, (allowed, ceiling))


def _answer(module: ModuleType, job: Job, answers: BinaryIO) -> None:
    def send(message: object) -> None:
        pickle.dump(message, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
        faulthandler.dump_traceback_later(job.patience, exit=True)

    faulthandler.dump_traceback_later(job.patience, exit=True)
    try:
        with refusing(job.path):
            for message in _messages(module, job):
                send(message)
    except RefusalError as refusal:
        send(refusal)


def _messages(module: ModuleType, job: Job) -> Iterator[object]:
    """The recording without samples; the blocks of each axis and of a field; a closing None.

    An empty block ends those of an axis or field.
    """
    with module.opened(job.path, job.hints) as recording:
        channels = recording.channels
        limits.check_channels(len(channels))
        size = sum(len(each.values) * each.values.dtype.itemsize for each in channels)
        limits.check_expansion(job.path.stat().st_size, size)
        field = recording.field
        empty = field and replace(field, velocities=(), flags=np.empty(0))
        yield replace(recording, axes=tuple(map(_outline, recording.axes)), field=empty)
        for axis in recording.axes:
            step = max(4 * PIECE // (len(axis.channels) + 1), 1024)
            for first in range(0, len(axis) if axis.channels else 0, step):
                yield [samples[first : first + step] for samples in columns(axis)]
            yield []
        if field:
            yield from (
                [field.maps(each, span) for each in field.samples] for span in field.spans()
            )
            yield []
    yield None


def _outline(axis: Axis) -> Axis:
    channels = tuple(
        replace(each, values=np.empty(0, each.values.dtype.newbyteorder("=")))
        for each in axis.channels
    )
    return Axis(None if axis.seconds is None else np.empty(0), channels)


if __name__ == "__main__":
    serve()
