"""From the cells of a table, in a text file or a spreadsheet, to channels on their time axes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from formats.facts import RunFacts
from formats.findings import Finding, RefusalError, error, note, warning
from formats.hints import Hints
from formats.recording import Axis, Channel, Recording
from formats.samples import Mapped, Samples, pieces
from formats.spool import Spool
from formats.text import clock, stamps, time_columns
from formats.text.body import Piece
from formats.text.clock import Timeline
from formats.text.columns import Column, NumberColumn, StampColumn, settle_marks
from formats.text.layout import STAMP, Layout
from formats.text.numbers import Mark
from formats.text.row_choice import RowChoice
from formats.text.tally import Tally
from formats.text.time_columns import NO_TIME, ClockReadings, Field


def no_numbers() -> RefusalError:
    message = "There are no measurements here: the file holds no table of numbers."
    return RefusalError(error("no-measurements", message))


def table_recording(
    name: str,
    layout: Layout,
    body: Iterable[Piece],
    hints: Hints,
    usual_mark: Mark | None = "point",
) -> Recording:
    """Read the whole `body`. A table that shows no decimal mark has the `usual_mark`."""
    columns: list[Column] = [
        StampColumn() if kind == STAMP else NumberColumn(hints.decimal) for kind in layout.kinds
    ]
    lines = Spool(np.int64)
    for piece in body:
        lines.append(piece.lines)
        for column, cells in zip(columns, piece.columns, strict=True):
            column.add(cells, piece.lines)
    table = _Table(lines, hints, list(layout.findings))
    fields = [Field(at, layout.headings[at], column) for at, column in enumerate(columns)]
    fields = [each for each in fields if table.holds_values(each)]
    numeric = [each.column for each in fields if isinstance(each.column, NumberColumn)]
    if not any(column.count for column in numeric):
        raise no_numbers()
    settle_marks(numeric, usual_mark)
    if any(each.name for each in layout.headings) and len(fields) > 1:
        fields = table.without_index(fields)
    axes = tuple(table.axes(fields))
    return Recording(name, axes, RunFacts(start=table.start), tuple(table.findings))


@dataclass
class _Table:
    lines: Spool
    hints: Hints
    findings: list[Finding] = field(default_factory=list)
    start: str | None = None

    def holds_values(self, each: Field) -> bool:
        column, heading = each.column, each.heading
        if isinstance(column, StampColumn):
            return True
        where = f"column {each.name}"
        if column.count and (column.count >= column.words.count or heading.units):
            return True
        if column.words:
            message = f'It holds text, such as "{column.words.example}", and is not a channel.'
            meant = column.count or heading.units or re.match(r"[-+]?\d", column.words.example)
            self.findings.append((warning if meant else note)("text-column", message, place=where))
        elif heading.name and (heading.units or not column.is_blank):
            self.findings.append(warning("empty-channel", "Every value is missing.", place=where))
            return True
        elif heading.name:
            self.findings.append(note("empty-column", "It is empty: not a channel.", place=where))
        return False

    def without_index(self, fields: list[Field]) -> list[Field]:
        if not time_columns.is_index(fields[0]) or fields[0].is_called(
            self.hints.time_column or ""
        ):
            return fields
        self.findings.append(
            note("index", "The first column only numbers the rows: not a channel.")
        )
        return fields[1:]

    def axes(self, fields: list[Field]) -> Iterator[Axis]:
        numeric = [each for each in fields if isinstance(each.column, NumberColumn)]
        clocks, counters = self._time_fields(fields, numeric)
        channels = [each for each in numeric if each not in counters]
        for each in numeric:
            assert isinstance(each.column, NumberColumn)
            self.findings += each.column.findings(each.name)
        for each in fields:
            if each not in numeric and each not in clocks:
                message = "It holds dates or times, and is not a channel."
                self.findings.append(note("text-column", message, place=f"column {each.name}"))
        if counters:
            yield from self._counted_axes(counters, channels, clocks)
        elif any(clocks):
            rows = self._rows(_has_reading(*clocks), channels)
            yield self._axis(self._clock_time(*clocks, rows), channels, rows)
        else:
            self._notice_gaps()
            yield Axis(None, tuple(_channel(each, each.column.values) for each in channels))

    def _time_fields(
        self, fields: list[Field], numeric: list[Field]
    ) -> tuple[tuple[Field | None, Field | None], list[Field]]:
        stated = self.hints.time_column
        clocks = time_columns.clock_columns(fields)
        if stated and stated.casefold() == NO_TIME:
            return (None, None), []
        if stated:
            chosen = time_columns.stated_time(fields, stated)
            if chosen in numeric:
                return clocks, [chosen]
            return clocks if chosen in clocks else time_columns.clock_columns([chosen]), []
        usable = [each for each in numeric if len(each.glance())]
        if len(numeric) > 1 and (counters := time_columns.counted_times(usable, self.hints)):
            return clocks, counters
        if any(clocks) or len(numeric) < 2 or not time_columns.guessed_time(numeric[0], self.hints):
            return clocks, []
        message = (
            f"{numeric[0].name} rises evenly, and was taken as time. If it is not, pass "
            "--time-column none, or set reading: {time_column: none} in campaign.yaml."
        )
        self.findings.append(note("time-guessed", message, setting="time_column"))
        return clocks, numeric[:1]

    def _counted_axes(
        self,
        counters: list[Field],
        channels: list[Field],
        clocks: tuple[Field | None, Field | None],
    ) -> Iterator[Axis]:
        groups: dict[int, list[Field]] = {}
        for each in channels:
            own = next((c for c in reversed(counters) if c.position < each.position), counters[0])
            same = next(c for c in counters if _are_equal(c.column.values, own.column.values))
            groups.setdefault(counters.index(same), []).append(each)
        origin = None
        for at, group in groups.items():
            values = counters[at].column.values
            rows = self._rows(Mapped(values, np.isfinite, np.dtype(bool)), group)
            time = time_columns.counted(counters[at], rows.of(values), self.hints)
            origin = origin or time.start
            time = _moved_to(time, origin)
            yield self._axis(time, group, rows)
        if self.start is None and clocks[0]:
            self.start = self._start_beside(counters[0], *clocks)

    def _start_beside(self, counter: Field, dates: Field | None, times: Field | None) -> str | None:
        """The instant of time zero, for a table that has both a clock and a count of seconds."""
        timed = _has_reading(dates, times)[0:1000] & np.isfinite(counter.column.values[0:1000])
        if not (dates and times and timed.any()):
            return None
        at = slice(int(timed.argmax()), int(timed.argmax()) + 1)
        reading = self._readings(dates, times)[at][0]
        if np.isnan(times.column.values[at]["nanos"][0]):
            return clock.iso(int(reading["wall"]))[:10]
        elapsed = time_columns.counted(counter, counter.column.values[at], self.hints).seconds[0:1]
        offset = 0 if _says_utc(dates, times) and np.isnan(reading["offset"]) else reading["offset"]
        return clock.iso(int(reading["wall"]) - round(elapsed[0] * 1e9), offset)

    def _readings(self, dates: Field, times: Field, rows: RowChoice | None = None) -> ClockReadings:
        assert isinstance(dates.column, StampColumn)
        stated = self.hints.day_first
        if pattern := re.search(
            r"(?i)\b(dd?[-/]mm?|mm?[-/]dd?)[-/]yy", " ".join(filter(None, dates.heading))
        ):
            stated = pattern[1].lower().startswith("d") if stated is None else stated
        day_first = dates.column.day_first(stated)
        if stated is not None and day_first != stated and dates.column.shows_order:
            order = "day" if day_first else "month"
            message = f"The dates can only be {order} first, and were read so."
            self.findings.append(warning("date-order", message, place=f"column {dates.name}"))
        values = [
            each.column.values if rows is None else rows.of(each.column.values)
            for each in (dates, times)
        ]
        return ClockReadings(values[0], values[1], day_first)

    def _clock_time(self, dates: Field | None, times: Field | None, rows: RowChoice) -> Timeline:
        assert times is not None
        if dates is None:
            nanos = Mapped(
                rows.of(times.column.values), lambda found: found["nanos"], np.dtype("f8")
            )
            message = "This is time, with no date. It is counted from the first sample."
            finding = note("time-column", message, place=f"column {times.name}")
            return Timeline(clock.without_dates(nanos), None, (finding,))
        utc = _says_utc(dates, times)
        time = clock.timeline(
            self._readings(dates, times, rows), None if utc else self.hints.timezone
        )
        if utc and time.start and datetime.fromisoformat(time.start).tzinfo is None:
            return time._replace(start=f"{time.start}+00:00")
        return time

    def _rows(self, timed: Samples, channels: Sequence[Field]) -> RowChoice:
        rows = RowChoice(timed)
        if not rows.count:
            message = (
                "No row has a time that can be read. Name the right column with --time-column "
                "NAME or none, or with reading: {time_column: …} in campaign.yaml."
            )
            raise RefusalError(error("no-time-column", message, setting="time_column"))
        if lost := rows.left_out(self.lines, [each.column.values for each in channels]):
            message = "The row has no time that can be read, and was left out."
            self.findings.append(warning("row-without-time", message, place=lost.place))
        return rows

    def _axis(self, time: Timeline, channels: Sequence[Field], rows: RowChoice) -> Axis:
        self.start = self.start or time.start
        self.findings += [*time.findings, *_disorder(time.seconds, rows.of(self.lines))]
        return Axis(time.seconds, tuple(_channel(f, rows.of(f.column.values)) for f in channels))

    def _notice_gaps(self) -> None:
        """Without a time column, a row that is left out moves all that follow it."""
        gaps, rows = Tally(), 0
        for lines, steps in _steps(self.lines, self.lines):
            gaps.add(lines[steps > 1] - 1)
            rows += len(lines)
        if gaps and gaps.count < rows - 1:
            message = "A line without numbers is not counted as a sample. If it is one, write NaN."
            self.findings.append(warning("skipped-line", message, place=gaps.place))


def _channel(each: Field, values: Samples) -> Channel:
    return Channel(each.name, values, each.heading.units)


def _says_utc(*fields: Field) -> bool:
    words = " ".join(part for each in fields for part in each.heading if part)
    return bool(re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]| ?[+-])", words))


def _has_reading(dates: Field | None, times: Field | None) -> Samples:
    timed = Spool(bool)
    assert times is not None
    partial = isinstance(times.column, StampColumn) and times is not dates
    for day, time in zip(
        pieces((dates or times).column.values), pieces(times.column.values), strict=True
    ):
        dated = ~stamps.is_undated(day) if dates else True
        timed.append(dated & (~np.isnan(time["nanos"]) if partial else True))
    return timed


def _are_equal(one: Samples, other: Samples) -> bool:
    pairs = zip(pieces(one), pieces(other), strict=True)
    return one is other or all(np.array_equal(a, b, equal_nan=True) for a, b in pairs)


def _moved_to(time: Timeline, origin: str | None) -> Timeline:
    if not origin or not time.start or time.start == origin:
        return time
    by = (datetime.fromisoformat(time.start) - datetime.fromisoformat(origin)) / timedelta(
        seconds=1
    )
    return time._replace(seconds=Mapped(time.seconds, lambda piece: piece + by, np.dtype("f8")))


def _steps(
    values: Samples, lines: Samples
) -> Iterator[tuple[NDArray[np.int64], NDArray[np.float64]]]:
    """Each row's line, and its step from the row before."""
    previous = values[0:1]
    for piece, numbers in zip(pieces(values), pieces(lines), strict=True):
        yield numbers, np.diff(piece, prepend=previous)
        previous = piece[-1:]


def _disorder(seconds: Samples, lines: Samples) -> Iterator[Finding]:
    back, still, forward = Tally(), Tally(), 0
    for at, (numbers, steps) in enumerate(_steps(seconds, lines)):
        back.add(numbers[steps < 0])
        still.add(numbers[steps == 0][0 if at else 1 :])
        forward += int((steps > 0).sum())
    if back and forward:
        message = "Time steps back here. The rows are kept in the order of the file."
        yield warning("time-backwards", message, place=back.place)
    if still:
        message = "Time repeats, perhaps through rounding. Every row is kept."
        yield warning("time-repeats", message, place=still.place)
