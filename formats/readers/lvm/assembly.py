"""From the segments of an LVM file to channels on their time axes."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from formats import limits
from formats.facts import RunFacts
from formats.findings import Finding, note, warning
from formats.hints import Hints
from formats.readers.lvm.cells import Cells
from formats.readers.lvm.clock import SegmentClock
from formats.readers.lvm.meaning import other_dimension, seconds_of, units_of
from formats.readers.lvm.scanner import Stretch
from formats.readers.lvm.segment import Key, Segment, Trace, first, unescaped
from formats.readers.lvm.track import Placed, Track
from formats.recording import Axis, Channel
from formats.samples import Samples
from formats.text.numbers import numbers
from formats.text.source import BLOCK_BYTES
from formats.text.tally import Tally
from formats.timing import fingerprint

_MOST_STRETCHES = 2000


class Assembly:
    """Segments may be a row long, so those of one shape are parsed in batches."""

    def __init__(self, hints: Hints) -> None:
        self._rate = hints.rate
        self._clock = SegmentClock(hints)
        self._tracks: dict[Key, Track] = {}
        self._first: Segment | None = None
        self._latest: tuple[Segment, list[float]] | None = None
        self._batch: list[tuple[Stretch, list[float]]] = []
        self._batch_bytes = 0
        self._comments = Tally()
        self._findings: list[Finding] = []

    def add(self, stretch: Stretch) -> None:
        segment = stretch.segment
        if self._latest is None or self._latest[0] is not segment:
            if self._latest and self._latest[0].shape != segment.shape:
                self._parse_batch()
            self._first, self._latest = (
                self._first or segment,
                (segment, self._clock.bases(segment)),
            )
        self._batch.append((stretch, self._latest[1]))
        self._batch_bytes += len(stretch.block.data)
        if self._batch_bytes > BLOCK_BYTES // 2 or len(self._batch) > _MOST_STRETCHES:
            self._parse_batch()

    def axes(self) -> tuple[Axis, ...]:
        self._parse_batch()
        groups: dict[object, tuple[Samples | None, list[Channel]]] = {}
        for key, track in self._tracks.items():
            if not track.length:
                continue
            self._findings += track.column.findings(key.name)
            seconds = seconds_of(track, self._findings)
            axis = track.length if seconds is None else fingerprint(seconds)
            _, channels = groups.setdefault(axis, (seconds, []))
            channels += [] if channels else other_dimension(track)
            channels.append(Channel(key.name, track.values, units_of(key, self._findings)))
        return tuple(Axis(seconds, tuple(channels)) for seconds, channels in groups.values())

    def facts(self) -> RunFacts:
        tags = self._first.file_tags if self._first else {}
        meta = {tag.lower(): first(tags, tag) for tag in ("Project", "Description")}
        start = self._clock.start
        return RunFacts(
            start=start.isoformat() if start and start.year < 2200 else None,
            operator=first(tags, "Operator") or None,
            software="LabVIEW",
            meta={key: text for key, text in meta.items() if text},
        )

    def findings(self) -> Iterator[Finding]:
        yield from self._clock.findings()
        yield from dict.fromkeys(self._findings)
        tracks = self._tracks.items()
        if empty := [key.name for key, track in tracks if not track.length]:
            yield note(
                "empty-channel", f"Left out, since they have no samples: {', '.join(empty)}."
            )
        if wrong := [t for _, t in tracks if t.length and abs(t.declared - t.length) > 0]:
            message = (
                f"The header declares {wrong[0].declared:.0f} samples, and there are "
                f"{wrong[0].length}. Those that are there were read."
            )
            severity = warning if wrong[0].length < wrong[0].declared else note
            yield severity(
                "count-mismatch", message, place=f"channel {wrong[0].first.trace.key.name}"
            )
        if self._comments:
            message = f'Comments, such as "{self._comments.example}", are only in the original.'
            yield note("comments", message, place=self._comments.place)

    def _parse_batch(self) -> None:
        if not self._batch:
            return
        cells = Cells([stretch for stretch, _ in self._batch])
        traces = self._batch[0][0].segment.traces
        for at in range(len(traces)):
            parts = [
                Placed(s.segment.line, s.segment.traces[at], bases[at]) for s, bases in self._batch
            ]
            self._extend(parts, cells, traces)
        comments = cells.text(traces[-1].column + 1)
        if written := np.flatnonzero(_written(comments)).tolist():
            self._comments.add(cells.lines[written], unescaped(comments[written[0]].as_py()))
        self._batch, self._batch_bytes = [], 0

    def _extend(self, parts: list[Placed], cells: Cells, traces: tuple[Trace, ...]) -> None:
        trace = parts[0].trace
        track = self._tracks.setdefault(trace.key, Track(parts[0], self._rate))
        limits.check_channels(len(self._tracks))
        values = cells.numeric(trace.column)
        x = None if (column := _own_x_column(trace, traces[0])) is None else cells.numeric(column)
        own = np.ones(len(values), bool)
        if x is not None and column == trace.column - 1 and len({t.x_column for t in traces}) > 1:
            own = _written(values) | _written(x)
        elif any(trace.declared < other.declared for other in traces):
            own = _written(values)  # Its rows are filled out to the length of the longest channel.
        values = values.filter(own)
        if (written := np.flatnonzero(_written(values))).size:
            track.length = len(track.column.values) + int(written[-1]) + 1
        track.column.add(values, cells.lines[own])
        counts = np.bincount(cells.stretch[own], minlength=len(parts)).tolist()
        xs = None if x is None else numbers(x.filter(own), "point").values
        track.add_times(list(zip(parts, counts, strict=True)), xs)


def _written(cells: pa.Array) -> np.typing.NDArray[np.bool_]:
    return cells.is_valid().to_numpy(zero_copy_only=False)


def _own_x_column(trace: Trace, leader: Trace) -> int | None:
    """A single x column is the first channel's, and holds for those that are sampled with it."""
    if trace is leader or trace.x_column != leader.x_column:
        return trace.x_column
    differs = abs(trace.delta_x - leader.delta_x) > 0 or abs(trace.x0 - leader.x0) > 0
    return None if differs else trace.x_column
