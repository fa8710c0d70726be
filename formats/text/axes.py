"""Putting a table's channels on their time axes."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from formats.findings import Finding, RefusalError, error, note, warning
from formats.hints import Hints
from formats.recording import Axis, Channel
from formats.samples import Mapped, Samples
from formats.text.calendar_columns import date_in_numbers
from formats.text.clock import Timeline
from formats.text.clock_columns import TableClock
from formats.text.disorder import skipped_lines, time_faults
from formats.text.fields import NumberField, StampField, is_counter
from formats.text.row_choice import RowChoice
from formats.text.time_columns import counted, looks_like_time, named_times
from formats.time_units import NO_TIME
from formats.timing import Shifted, fingerprint
from formats.validation import suggestion


class TableAxes:
    """A column that counts time wins over a clock, which then gives only the start."""

    def __init__(self, lines: Samples, hints: Hints) -> None:
        self.start: str | None = None
        self.findings: list[Finding] = []
        self._lines = lines
        self._hints = hints

    def axes(self, numeric: list[NumberField], stamped: list[StampField]) -> tuple[Axis, ...]:
        if not self._hints.time_column and not stamped and (found := date_in_numbers(numeric)):
            numeric, stamped = [each for each in numeric if each not in found.parts], [found.date]
            self.findings.append(found.finding)
        clock, counters = self._time_fields(numeric, stamped)
        message = "It holds dates or times, and is not a channel."
        unused = (each for each in stamped if not (clock and clock.uses(each)))
        self.findings += [note("text-column", message, place=each.place) for each in unused]
        channels = [each for each in numeric if each not in counters]
        message = "It numbers the samples, and was taken as a pure number."
        self.findings += [
            note("counter", message, place=c.place) for c in channels if is_counter(c)
        ]
        if counters:
            return tuple(self._counted_axes(counters, channels, clock))
        if clock and clock.tells_time:
            rows = self._rows(clock.readable(), channels)
            return (self._axis(clock.timeline(rows, self._hints), channels, rows),)
        if clock:
            message = "Its dates do not tell the time of each row, and were not used."
            self.findings.append(note("text-column", message, place=clock.times.place))
        self.findings += skipped_lines(self._lines)
        return (Axis(None, tuple(_channel(each, each.values) for each in channels)),)

    def _time_fields(
        self, numeric: list[NumberField], stamped: list[StampField]
    ) -> tuple[TableClock | None, list[NumberField]]:
        clock = TableClock.among(stamped)
        if self._hints.time_column:
            return _stated_time(self._hints.time_column, clock, numeric, stamped)
        if len(numeric) < 2:
            return clock, []
        if counters := named_times(numeric, self._hints):
            return clock, counters
        if (clock and clock.tells_time) or not looks_like_time(numeric[0], self._hints):
            return clock, []
        message = (
            "It rises evenly, and was taken as time. If it is not, pass --time-column none, or "
            "set reading: {time_column: none} in campaign.yaml."
        )
        self.findings.append(
            note("time-guessed", message, place=numeric[0].place, setting="time_column")
        )
        return clock, numeric[:1]

    def _counted_axes(
        self, counters: list[NumberField], channels: list[NumberField], clock: TableClock | None
    ) -> Iterator[Axis]:
        for counter, group in _grouped(counters, channels).items():
            rows = self._rows(Mapped(counter.values, np.isfinite, np.dtype(bool)), group)
            time = counted(counter, rows.of(counter.values), self._hints)
            if self.start and time.start:
                delay = datetime.fromisoformat(time.start) - datetime.fromisoformat(self.start)
                time = time._replace(seconds=Shifted(time.seconds, delay.total_seconds()))
            yield self._axis(time, group, rows)
        if clock and not self.start:
            seconds = counted(counters[0], counters[0].values, self._hints).seconds
            self.start = clock.start_beside(seconds, self._hints)

    def _rows(self, timed: Samples, channels: Sequence[NumberField]) -> RowChoice:
        rows = RowChoice(timed)
        if not rows.count:
            message = (
                "No row has a time that can be read. Pass --time-column with the right column's "
                "name or none, or set reading: {time_column: …} in campaign.yaml."
            )
            raise RefusalError(error("no-time-column", message, setting="time_column"))
        if lost := rows.left_out(self._lines, [each.values for each in channels]):
            message = "The row has no time that can be read, and was left out."
            self.findings.append(warning("row-without-time", message, place=lost.place))
        return rows

    def _axis(self, time: Timeline, channels: Sequence[NumberField], rows: RowChoice) -> Axis:
        self.start = self.start or time.start
        self.findings += [*time.findings, *time_faults(time.seconds, rows.of(self._lines))]
        return Axis(time.seconds, tuple(_channel(each, rows.of(each.values)) for each in channels))


def _channel(field: NumberField, values: Samples) -> Channel:
    return Channel(
        field.name, values, field.heading.units, units="1" if is_counter(field) else None
    )


def _stated_time(
    name: str, clock: TableClock | None, numeric: list[NumberField], stamped: list[StampField]
) -> tuple[TableClock | None, list[NumberField]]:
    if counters := [each for each in numeric if each.is_called(name)]:
        return clock, counters[:1]
    if named := [each for each in stamped if each.is_called(name)]:
        return clock if clock and clock.uses(named[0]) else TableClock.among(named), []
    if name.casefold() == NO_TIME:
        return None, []
    names = [each.name for each in stamped] + [each.name for each in numeric]
    message = f'There is no column "{name}" of numbers or dates. {suggestion(name, names)}'
    raise RefusalError(error("no-time-column", message, setting="time_column"))


def _grouped(
    counters: list[NumberField], channels: list[NumberField]
) -> dict[NumberField, list[NumberField]]:
    """The channels to the right of each column of time. Columns that are equal count as one."""
    if len(counters) == 1:
        return {counters[0]: channels}
    distinct: dict[bytes, NumberField] = {}
    same = [distinct.setdefault(fingerprint(each.values), each) for each in counters]
    positions = [each.position for each in counters]
    groups: dict[NumberField, list[NumberField]] = {}
    for each in channels:
        groups.setdefault(same[max(bisect(positions, each.position) - 1, 0)], []).append(each)
    return groups
