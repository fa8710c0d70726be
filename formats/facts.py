"""What people and file headers state about a run, as opposed to what is computed from it."""

from typing import Self

from pydantic import Field, PositiveFloat

from formats.model import Id, Model
from formats.start import Start

UNKNOWN = "unknown"
"""What a person may write for the operator, software, computer or a unit of old data."""

MANDATORY = ("start", "facility", "process", "operator", "software", "computer")


class Condition(Model):
    """The nominal value of something that was set for a run, such as the carriage speed."""

    value: float | str
    units: str | None = None
    """As UDUNITS writes them; none for a pure number or a word."""


class RunFacts(Model):
    """One source's statement about a run. `overlaid` joins those of several sources."""

    start: Start | None = None
    """Date and time of the record's time zero; for old data a year, month or day."""
    facility: str | None = None
    """The tank or basin; by default the campaign's."""
    process: str | None = None
    """The kind of test."""
    operator: str | None = None
    """Who ran it."""
    software: str | None = None
    """The acquisition software."""
    computer: str | None = None
    """Architecture and operating system of the acquisition computer."""
    rate: PositiveFloat | None = None
    """Sample rate in Hz, for a file with no time."""
    window_start: float | None = None
    """Where the analysis window begins, in seconds as the file counts them."""
    window_end: float | None = None
    """Where the analysis window ends; both ends are included."""
    tare_start: float | None = None
    """Where the zero reading begins, in seconds."""
    tare_end: float | None = None
    """Where the zero reading ends, in seconds."""
    tare_run: Id | None = None
    """Another run of the campaign that holds the zero reading."""
    block: str | None = None
    """The block of the test design that the run belongs to."""
    exclude: str | None = None
    """Why the run is left out of the results."""
    notes: str | None = None
    """Free text."""
    meta: dict[str, str] = Field(default_factory=dict)
    """The lab's own keys."""
    conditions: dict[str, Condition] = Field(default_factory=dict)
    """What was set for the run, by name."""

    @property
    def window(self) -> tuple[float | None, float | None]:
        return self.window_start, self.window_end

    @property
    def has_tare(self) -> bool:
        return (self.tare_run, self.tare_start, self.tare_end) != (None, None, None)

    def overlaid(self, higher: "RunFacts") -> Self:
        """These facts, with whatever `higher` states put in their place."""
        stated = {key: value for key, value in higher if value not in (None, "")}
        stated["meta"] = self.meta | higher.meta
        stated["conditions"] = self.conditions | higher.conditions
        return self.model_copy(update=stated)
