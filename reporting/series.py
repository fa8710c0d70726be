"""One channel over one window, in memory: what most analyses start from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from formats.facts import UNKNOWN
from formats.recording import Axis, Channel
from formats.sampling import Timing, timing
from reporting.display import labelled


@dataclass(frozen=True)
class Series:
    axis: Axis
    channel: Channel

    @property
    def name(self) -> str:
        """As the file has it; for sentences and tables."""
        return self.channel.original_name or self.channel.name

    @property
    def units(self) -> str | None:
        """As UDUNITS writes them; None where they are not known."""
        return None if self.channel.units == UNKNOWN else self.channel.units

    @property
    def label(self) -> str:
        """For the axis of a figure."""
        return labelled(self.channel.long_name or self.name, self.units)

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """A missing sample is NaN."""
        return np.asarray(self.channel.values[:], dtype=np.float64)

    @property
    def has_time(self) -> bool:
        return self.axis.seconds is not None

    @cached_property
    def seconds(self) -> NDArray[np.float64]:
        """As the file counts them. Where it has no time, samples are counted from zero."""
        if self.axis.seconds is None:
            return np.arange(len(self.axis), dtype=np.float64)
        return self.axis.seconds[:]

    @cached_property
    def timing(self) -> Timing:
        return timing(self.axis)
