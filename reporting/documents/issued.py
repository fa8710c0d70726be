"""The reports that have been issued, as a campaign holds them."""

import datetime
from dataclasses import dataclass

from archive.stored import StoredCampaign, StoredFile
from formats.model import Model

REPORTS = "reports/"


class IssueNote(Model):
    """``reports/N.json``, which stands beside ``reports/N.pdf``."""

    format_version: int
    number: str
    revision: str
    date: datetime.date
    draft: bool
    file_name: str
    fingerprint: str
    """Of all that the report was made from."""
    issued_by: str
    issued_at: datetime.datetime
    reason: str | None = None


@dataclass(frozen=True)
class IssuedReport:
    serial: int
    """From 1, in the order of issue."""
    number: str
    revision: str
    date: datetime.date
    draft: bool
    file_name: str
    fingerprint: str
    issued_by: str
    issued_at: datetime.datetime
    reason: str | None
    pdf: StoredFile


def issued_reports(campaign: StoredCampaign) -> list[IssuedReport]:
    """Oldest first."""
    reports: list[IssuedReport] = []
    while (stem := f"{REPORTS}{len(reports) + 1}") + ".pdf" in campaign.files:
        note = IssueNote.model_validate(campaign.read_json(f"{stem}.json"))
        stated = note.model_dump(exclude={"format_version"})
        reports.append(IssuedReport(len(reports) + 1, pdf=campaign.files[f"{stem}.pdf"], **stated))
    return reports
