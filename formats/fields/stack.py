"""Frames, one after another, as the recording of one run."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from formats.facts import RunFacts
from formats.fields.field import VALID_VECTORS, Field, Flag
from formats.fields.frame import Frame
from formats.findings import Finding, RefusalError, error, note, warning
from formats.names import file_list
from formats.recording import Axis, Channel, Recording
from formats.spool import Spool


def stacked(frames: Iterable[tuple[str, Frame]]) -> Recording:
    """From one or more frames in their order, each with the name of its file."""
    rest = iter(frames)
    stack = _Stack(*next(rest))
    for name, frame in rest:
        stack.add(name, frame)
    return stack.recording()


class _Stack:
    """The first frame sets the grid, the components and the units."""

    def __init__(self, name: str, first: Frame) -> None:
        self._first, self._first_name = first, name
        velocities = [Spool(first.velocities.dtype, in_memory=False) for _ in first.velocities]
        self._spools = [*velocities, Spool(np.int8, in_memory=False)]
        self._seconds: list[float] = []
        self._valid: list[int] = []
        self._findings: dict[str, tuple[Finding, list[str]]] = {}
        self.add(name, first)

    def add(self, name: str, frame: Frame) -> None:
        if difference := self._difference(frame):
            message = f"{difference} A run is one plane: give this frame a run of its own."
            raise RefusalError(error("other-grid", message, file=name))
        for spool, values in zip(self._spools, (*frame.velocities, frame.flags), strict=True):
            spool.append(values)
        self._seconds.append(math.nan if frame.seconds is None else frame.seconds)
        self._valid.append(int(np.count_nonzero(frame.flags == Flag.VALID)))
        findings = frame.findings
        if not self._valid[-1]:
            findings += (warning("empty-frame", "A frame has no valid vector."),)
        for finding in findings:
            self._findings.setdefault(finding.code, (finding, []))[1].append(name)

    def recording(self) -> Recording:
        """The frames have times only if each states one, and not all the same."""
        seconds = np.array(self._seconds)
        is_timed = np.isfinite(seconds).all() and np.ptp(seconds) > 0
        counts = Channel(
            VALID_VECTORS,
            np.array(self._valid, np.int32),
            original_units="1",
            long_name="Valid vectors in the frame",
        )
        *velocities, flags = self._spools
        plane = self._first.plane.model_copy(update={"data_type": velocities[0].dtype.name})
        return Recording(
            self._first.format,
            (Axis(seconds if is_timed else None, (counts,)),),
            RunFacts(meta=dict(self._first.meta)),
            tuple(self._gathered()),
            Field(plane, tuple(velocities), flags),
        )

    def _difference(self, frame: Frame) -> str | None:
        plane, first = frame.plane, self._first.plane
        if not plane.has_grid_of(first):
            return (
                f"The frame is on another grid: {plane.describe()}, where {self._first_name} has "
                f"{first.describe()}."
            )
        for key in ("components", "position", "length_units", "velocity_units"):
            if (own := getattr(plane, key)) != (other := getattr(first, key)):
                what = key.replace("_", " ")
                return f"It differs from {self._first_name} in its {what}: {own}, not {other}."
        if frame.meta != self._first.meta:
            return f"It has another scale or pulse interval than {self._first_name}."
        return None

    def _gathered(self) -> Iterator[Finding]:
        """What many frames have in common is said once."""
        for finding, names in self._findings.values():
            yield finding.in_file(file_list(list(dict.fromkeys(names))))
        total = len(self._valid) * self._first.plane.nodes
        yield note("valid-vectors", f"{sum(self._valid):,} of the {total:,} vectors are valid.")


def frames_of(recording: Recording) -> Iterator[Frame]:
    """The frames of a recording that has a field, to be stacked with those of other files."""
    field, seconds = recording.field, recording.axes[0].seconds
    if field is None or len(recording.channels) > 1:
        message = "It holds series in time, so it is a run of its own. Name it alone."
        raise RefusalError(error("several-fields", message))
    for index in range(field.frames):
        *velocities, flags = (
            field.maps(each, range(index, index + 1))[0] for each in field.samples
        )
        frame = Frame(field.plane, np.stack(velocities), flags, format=recording.format)
        yield frame if seconds is None else replace(frame, seconds=seconds[index : index + 1][0])
