"""What every reader returns and every writer takes: channels on their time axes."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from formats.facts import RunFacts
from formats.fields.field import Field
from formats.findings import Finding, RefusalError, error
from formats.samples import Samples


@dataclass(frozen=True)
class Channel:
    """One measured quantity. A reader fills the first three fields, and `read` the next two."""

    original_name: str
    """As the file has it, less any unit."""
    values: Samples
    original_units: str | None = None
    """As the file, or a person, wrote them."""
    name: str = ""
    """Legal in NetCDF, and unique in the recording."""
    units: str | None = None
    """As UDUNITS writes them, or `UNKNOWN` where a person said so; None until they are settled."""
    long_name: str | None = None
    standard_name: str | None = None
    measured_units: str | None = None
    """The unit before conversion, such as mV."""
    calibration: str | None = None
    """For a converted channel, the id of its calibration."""
    calibrated_from: str | None = None
    """For a converted channel, the name of the raw one."""


@dataclass(frozen=True)
class Axis:
    """The channels that share one clock. All have the same number of samples."""

    seconds: Samples | None
    """float64 seconds from the run's start, as the file counts them; None where it has no time."""
    channels: tuple[Channel, ...]

    def __len__(self) -> int:
        return len(self.channels[0].values)


@dataclass(frozen=True)
class Recording:
    format: str
    """The name of the reader."""
    axes: tuple[Axis, ...]
    facts: RunFacts = dataclasses.field(default_factory=RunFacts)
    """What the file states about itself."""
    findings: tuple[Finding, ...] = ()
    """Every assumption and repair made in reading it."""
    field: Field | None = None
    """Its vector maps, if it is a flow field: one for each sample of the first axis."""

    @property
    def channels(self) -> tuple[Channel, ...]:
        return tuple(channel for _, channel in self)

    def __iter__(self) -> Iterator[tuple[Axis, Channel]]:
        return ((axis, channel) for axis in self.axes for channel in axis.channels)

    def noting(self, *findings: Finding) -> Self:
        return dataclasses.replace(self, findings=self.findings + findings)

    def find(self, name: str | None) -> tuple[Axis, Channel]:
        """The channel of this cleaned or original name; for None, the only one there is."""
        cleaned = [(axis, channel) for axis, channel in self if channel.name == name]
        matches = cleaned or [pair for pair in self if name in (None, pair[1].original_name)]
        if len(matches) == 1:
            return matches[0]
        names = ", ".join(channel.name for _, channel in matches or self)
        if matches:
            raise RefusalError(error("which-channel", f"Say which channel is meant: {names}."))
        raise RefusalError(error("no-channel", f'There is no channel "{name}". There are {names}.'))
