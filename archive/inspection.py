"""How a file would be read, and what an ingest would still need. Nothing is stored."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from archive.completeness import missing
from archive.field_summary import FieldSummary
from archive.ingest.deposit import DESCRIPTIONS, RUN_LOGS
from archive.run_files import reading_run
from archive.screening import screened
from formats.facts import RunFacts
from formats.findings import Finding, RefusalError, error
from formats.hints import Hints
from formats.model import Model
from formats.names import file_list
from formats.recording import Channel, Recording
from formats.samples import pieces
from formats.sampling import Timing, timing


class ChannelSummary(Model):
    name: str
    original_name: str
    units: str | None = None
    original_units: str | None = None
    data_type: str
    axis: int
    """The index of its time axis."""
    count: int
    missing: int
    first: float | None = None
    last: float | None = None
    mean: float | None = None
    """Of the samples that are not missing."""


class Inspection(Model):
    file: str
    format: str
    metadata: RunFacts
    """What the file states about itself."""
    axes: tuple[Timing, ...]
    channels: tuple[ChannelSummary, ...]
    field: FieldSummary | None = None
    """The vector maps of a flow field. Its frames are the first axis."""
    findings: tuple[Finding, ...]
    missing: tuple[str, ...]
    """The mandatory metadata that the file lacks; the unit of a channel is ``units.CHANNEL``."""


def inspect(paths: Sequence[Path], hints: Hints) -> Inspection:
    """Of one file, or of several that make one run."""
    for path in filter(Path.is_dir, paths):
        if own := [name for name in DESCRIPTIONS + RUN_LOGS if (path / name).exists()]:
            message = (
                f"It has {own[0]}, so it holds many runs. Inspect one of its files. An ingest "
                "checks them all, and can be repeated."
            )
            raise RefusalError(error("not-a-run", message, file=str(path)))
    with reading_run(paths, hints) as recording:
        return inspect_recording(recording, file_list([path.name for path in paths]), hints)


def inspect_recording(recording: Recording, name: str, hints: Hints) -> Inspection:
    facts = recording.facts.overlaid(RunFacts(rate=hints.rate))
    return Inspection(
        file=name,
        format=recording.format,
        metadata=recording.facts,
        axes=tuple(timing(axis, facts.rate) for axis in recording.axes),
        channels=tuple(
            _summary(channel, index)
            for index, axis in enumerate(recording.axes)
            for channel in axis.channels
        ),
        field=recording.field and FieldSummary.of(recording.field),
        findings=(*recording.findings, *screened(recording)),
        missing=tuple(missing(recording, facts)),
    )


def _summary(channel: Channel, axis: int) -> ChannelSummary:
    values, count = channel.values, len(channel.values)
    total, present = 0.0, 0
    for piece in pieces(values):
        finite = piece[np.isfinite(piece)]
        with np.errstate(over="ignore", invalid="ignore"):
            total += float(finite.sum(dtype=np.float64))
        present += finite.size
    return ChannelSummary(
        name=channel.name,
        original_name=channel.original_name,
        units=channel.units,
        original_units=channel.original_units,
        data_type=values.dtype.name,
        axis=axis,
        count=count,
        missing=count - present,
        first=_finite(values[0:1][0]),
        last=_finite(values[count - 1 : count][0]),
        mean=_finite(total / present) if present else None,
    )


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
