"""What a run log says."""

from dataclasses import dataclass, field

from formats.facts import RunFacts
from formats.findings import Finding


@dataclass(frozen=True)
class LogRow:
    place: str = ""
    """Such as ``line 3``."""
    file: str | None = None
    """As written: a name, a pattern, or several. None for a run that is only planned."""
    run: str | None = None
    facts: RunFacts = field(default_factory=RunFacts)
    findings: tuple[Finding, ...] = ()
    """An error among them refuses this row, and no other."""


@dataclass(frozen=True)
class RunLog:
    rows: tuple[LogRow, ...]
    findings: tuple[Finding, ...] = ()
    """Warnings and notes about the log as a whole."""
