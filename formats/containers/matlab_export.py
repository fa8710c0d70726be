"""A MATLAB file that `formats.writers.matlab` wrote: each clock is followed by its channels."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from formats.containers.matlab5 import variables
from formats.description import (
    MAT_HEADER_BYTES,
    MAT_TITLE,
    channel_of,
    described_channels,
    described_facts,
    mat_checksum,
)
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.recording import Axis, Channel, Recording
from formats.spool import Spool


@contextmanager
def opened(path: Path, hints: Hints) -> Iterator[Recording]:
    _verify(path)
    stored = variables(path, [])
    _, metadata = next(stored)
    description = json.loads(metadata["json"].item().item())
    facts, records = described_facts(description), iter(described_channels(description))
    axes: list[tuple[Spool, list[Channel]]] = []
    for name, value in stored:
        samples = Spool(value.dtype)
        samples.append(value)
        if re.fullmatch(r"time(_\d+)?", name):
            axes.append((samples, []))
        else:
            axes[-1][1].append(channel_of(next(records), samples))
    yield Recording("tankbook-mat", tuple(Axis(time, tuple(each)) for time, each in axes), facts)


def _verify(path: Path) -> None:
    with path.open("rb") as file:
        if not file.read(MAT_HEADER_BYTES).startswith(MAT_TITLE + mat_checksum(file)):
            message = (
                "The export was changed or cut short: its checksum does not match. Export it "
                "again. If it was changed on purpose, load it in MATLAB and save it anew."
            )
            raise RefusalError(error("altered", message))
