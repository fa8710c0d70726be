"""The several clocks of one file, put on one origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from formats.recording import Axis, Channel
from formats.samples import Samples
from formats.timing import EvenSeconds, Shifted


@dataclass(frozen=True, eq=False)
class Clock:
    seconds: Samples | None
    zero: datetime | None = None
    """The instant of zero seconds, where the file states it."""


def even_seconds(count: int, step: float, first: float = 0.0) -> Samples:
    """A step of 0.005 is a rate of exactly 200, though neither the step nor 1/step is exact."""
    seconds = EvenSeconds(count, float(f"{1 / step:.14g}"))
    return Shifted(seconds, first) if first else seconds


def on_one_origin(
    channels: Mapping[Clock, Sequence[Channel]],
) -> tuple[tuple[Axis, ...], datetime | None]:
    """An axis for each clock, counted from the earliest zero; and that zero."""
    start = min((clock.zero for clock in channels if clock.zero), default=None)

    def seconds(clock: Clock) -> Samples | None:
        if clock.seconds is None or not start or not clock.zero or clock.zero == start:
            return clock.seconds
        return Shifted(clock.seconds, (clock.zero - start).total_seconds())

    return tuple(Axis(seconds(clock), tuple(each)) for clock, each in channels.items()), start
