"""The files of a run's frames: which they are, their order, and reading them one by one."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from formats.fields import tecplot, vector_table
from formats.fields.frame import Frame
from formats.findings import warning
from formats.hints import Hints
from formats.recording import Recording
from formats.text.decoding import head_text, is_text
from formats.text.source import TextFile

_DIGITS = re.compile(r"(\d+)")


def recognises(head: bytes) -> bool:
    if not is_text(head):
        return False
    text = head_text(head)
    return tecplot.recognises(text) or vector_table.recognises(text)


def frames_in(path: Path, hints: Hints) -> Iterator[Frame]:
    text = TextFile(path, hints.encoding)
    first = next(text.blocks())
    if tecplot.recognises(first.data[: 1 << 16].decode(errors="replace")):
        yield from tecplot.frames(text.blocks())
    else:
        yield vector_table.frame(text.blocks())


def by_number(path: Path) -> list[str | int]:
    """The key that puts frame 2 before frame 10."""
    parts = _DIGITS.split(str(path).casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def template(path: Path) -> tuple[Path, str]:
    """What the files of one series have in common: all but their numbers."""
    return path.parent, _DIGITS.sub("0", path.name)


def with_gaps(recording: Recording, paths: Sequence[Path], rate: float | None) -> Recording:
    """Where the files' numbers skip some, so does time: the later frames keep their phase."""
    frames, steps = recording.axes[0], _steps(paths)
    if frames.seconds is not None or len(frames) != len(paths) or not (steps > 1).any():
        return recording
    after = paths[int(np.argmax(steps > 1))].name
    message = (
        f"By the files' numbers, {(steps - 1).sum():,} frames are absent, the first after {after}."
    )
    if rate:
        frames = replace(frames, seconds=np.concatenate([[0], np.cumsum(steps)]) / rate)
        message += f" Time follows the numbers, at {rate:g} Hz."
    findings = (*recording.findings, warning("absent-frames", message))
    return replace(recording, axes=(frames,), findings=findings)


def _steps(paths: Sequence[Path]) -> NDArray[np.int64]:
    """From each file's number to the next, in usual steps; none unless one number counts them."""
    keys, none = [by_number(path) for path in paths], np.empty(0, np.int64)
    if len({len(key) for key in keys}) > 1:
        return none
    varying = [parts for parts in zip(*keys, strict=True) if len(set(parts)) > 1]
    if len(varying) != 1 or not all(isinstance(n, int) and n < 10**12 for n in varying[0]):
        return none
    steps = np.diff(np.array(varying[0], np.int64))
    usual = np.gcd.reduce(steps)
    return steps // usual if steps.min() > 0 and np.median(steps) == usual else none
