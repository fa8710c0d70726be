"""The releases of a campaign, as the campaign's object holds them."""

from dataclasses import dataclass
from datetime import datetime

from archive.references import NotFoundError, Reference
from archive.stored import StoredCampaign
from formats.findings import error
from formats.model import Id, Model

RELEASES = "releases/"
DOIS_JSON = "releases/dois.json"


class WithdrawnError(NotFoundError):
    """It was in the archive, and is no longer served."""


class ReleaseRecord(Model):
    """``releases/N.json``, which is written once."""

    format_version: int
    campaign: Id
    number: int
    campaign_version: int
    runs: dict[Id, int]
    """The version of each."""
    released_at: datetime
    released_by: str
    notes: str | None = None


class Withdrawal(Model):
    """``releases/N.withdrawn.json``: the tombstone."""

    format_version: int
    reason: str
    withdrawn_at: datetime
    withdrawn_by: str


class Registration(Model):
    doi: str
    metadata_sha256: str
    """Of what DataCite last accepted, so that only changes are sent."""


class Dois(Model):
    """``releases/dois.json``. A DOI is entered only after DataCite has accepted it."""

    format_version: int
    registered: dict[str, Registration] = {}
    """By ``CAMPAIGN`` or ``CAMPAIGN@N``."""


@dataclass(frozen=True)
class Release:
    record: ReleaseRecord
    withdrawal: Withdrawal | None = None
    doi: str | None = None
    campaign_doi: str | None = None
    """It stands for all the campaign's releases. Both are None unless they were registered."""

    @property
    def number(self) -> int:
        return self.record.number

    @property
    def reference(self) -> Reference:
        return Reference(self.record.campaign, release=self.number)

    def require_standing(self) -> None:
        if gone := self.withdrawal:
            message = f"{self.reference} was withdrawn on {gone.withdrawn_at:%Y-%m-%d}: "
            raise WithdrawnError(error("withdrawn", message + gone.reason))


def record_name(number: int) -> str:
    return f"{RELEASES}{number}.json"


def tombstone_name(number: int) -> str:
    return f"{RELEASES}{number}.withdrawn.json"


def release_count(campaign: StoredCampaign) -> int:
    """It reads no file."""
    count = 0
    while record_name(count + 1) in campaign.files:
        count += 1
    return count


def releases_of(campaign: StoredCampaign) -> list[Release]:
    """Oldest first, with the withdrawn ones. Pass the campaign's newest version."""
    return [find_release(campaign, number + 1) for number in range(release_count(campaign))]


def find_release(campaign: StoredCampaign, number: int) -> Release:
    """A withdrawn release is returned too. Pass the campaign's newest version."""
    if record_name(number) not in campaign.files:
        count = release_count(campaign)
        known = f"Its newest release is {count}." if count else "It has no release yet."
        message = f"There is no {campaign.id}@{number}. {known} A version is written @v{number}."
        raise NotFoundError(error("not-found", message))
    withdrawal = None
    if tombstone_name(number) in campaign.files:
        withdrawal = Withdrawal.model_validate(campaign.read_json(tombstone_name(number)))
    dois = {name: each.doi for name, each in registrations(campaign).items()}
    record = ReleaseRecord.model_validate(campaign.read_json(record_name(number)))
    return Release(record, withdrawal, dois.get(f"{campaign.id}@{number}"), dois.get(campaign.id))


def registrations(campaign: StoredCampaign) -> dict[str, Registration]:
    if DOIS_JSON not in campaign.files:
        return {}
    return dict(Dois.model_validate(campaign.read_json(DOIS_JSON)).registered)


def encoded(record: Model) -> bytes:
    return record.model_dump_json(indent=1, exclude_none=True).encode() + b"\n"
