"""A MATLAB file that `formats.writers.matlab` wrote: each clock is followed by its channels."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from formats.containers.matlab5 import variables
from formats.description import channel_of, described_channels, described_facts
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.recording import Axis, Channel, Recording
from formats.spool import Spool


@contextmanager
def opened(path: Path, hints: Hints) -> Iterator[Recording]:
    stored = variables(path, [])
    _, metadata = next(stored, ("", None))
    if metadata is None:
        raise _incomplete()
    description = json.loads(metadata["json"].item().item())
    facts, records = described_facts(description), described_channels(description)
    axes: list[tuple[Spool, list[Channel]]] = []
    for name, value in stored:
        samples = Spool(value.dtype)
        samples.append(value)
        if re.fullmatch(r"time(_\d+)?", name):
            axes.append((samples, []))
        elif records and axes and len(samples) == len(axes[-1][0]):
            axes[-1][1].append(channel_of(records.pop(0), samples))
        else:
            raise _incomplete()
    if records:
        raise _incomplete()
    yield Recording("tankbook-mat", tuple(Axis(time, tuple(each)) for time, each in axes), facts)


def _incomplete() -> RefusalError:
    message = (
        "The export was cut short or changed: its variables are not those that it lists. Export "
        "it again, or load it in MATLAB and save it under a new name."
    )
    return RefusalError(error("truncated", message))
