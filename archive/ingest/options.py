"""What the depositor says besides the deposit, and what ingest answers."""

from dataclasses import dataclass, field
from typing import Literal

from archive.authorship import Authorship
from archive.ocfl.draft import Draft
from formats.facts import RunFacts
from formats.findings import Finding, RefusalError, error
from formats.hints import Hints
from formats.model import Model

Status = Literal["new", "updated", "unchanged", "refused"]


@dataclass(frozen=True)
class Options:
    by: Authorship
    replace: bool = False
    """Whether other bytes, and changes that conflict with edits, make a new version."""
    hints: Hints = field(default_factory=Hints)
    facts: RunFacts = field(default_factory=RunFacts)
    """For every run, with the highest authority."""

    def __post_init__(self) -> None:
        if self.replace and not (self.by.why or "").strip():
            raise RefusalError(error("no-reason", "Replacing needs a reason: pass --reason TEXT."))


class Receipt(Model):
    """What became of one campaign or run."""

    id: str
    status: Status
    version: int | None = None
    findings: tuple[Finding, ...] = ()


class IngestReport(Model):
    campaign: Receipt
    runs: tuple[Receipt, ...]

    @property
    def refused(self) -> bool:
        return any(receipt.status == "refused" for receipt in (self.campaign, *self.runs))


def status_of(draft: Draft) -> Status:
    if not draft.changed:
        return "unchanged"
    return "updated" if draft.base.newest else "new"
