"""Making and withdrawing releases. Each is one commit to the campaign's object."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from archive.archive import Archive
from archive.authorship import Authorship
from archive.campaigns import add_files
from archive.ocfl.store import ConflictError, persistently
from archive.progress import Progress
from archive.releases.changes import changes_since
from archive.releases.records import (
    Release,
    ReleaseRecord,
    Withdrawal,
    encoded,
    find_release,
    record_name,
    release_count,
    tombstone_name,
)
from archive.runs import recalibrate, refresh_run
from archive.stored import StoredCampaign, StoredRun
from formats.findings import Finding, RefusalError, error, refuse_errors
from formats.manifest import FORMAT_VERSION


@dataclass(frozen=True)
class Released:
    release: Release
    is_new: bool
    """If not, nothing had changed since this release, and nothing was stored."""


def obstacles(archive: Archive, campaign: StoredCampaign) -> list[Finding]:
    """All that keeps the campaign from being released."""
    found = []
    if not any(creator.name for creator in campaign.description.creators):
        message = "A release is cited by its creators. Name them under creators."
        found.append(error("no-creators", message, file=campaign.id, place="creators"))
    if not campaign.description.license:
        message = "A release states its terms of use. Give a license, such as CC-BY-4.0."
        found.append(error("no-license", message, file=campaign.id, place="license"))
    if next(archive.runs(campaign.id), None) is None:
        found.append(error("no-runs", "It has no runs. Deposit some first.", file=campaign.id))
    return found


def make_release(
    archive: Archive, campaign: str, by: Authorship, progress: Progress | None = None
) -> Released:
    """Freeze the campaign as it stands. ``by.why`` becomes the release's notes."""
    return persistently(lambda: _attempt(archive, archive.campaign(campaign), by, progress))


def withdraw_release(archive: Archive, campaign: str, number: int, by: Authorship) -> Release:
    """Leave a tombstone. The runs stay in the campaign, and the number is never used again."""
    who, why = by.because("")
    if not why:
        raise RefusalError(error("no-reason", "Say why the release is withdrawn."))

    def attempt() -> Release:
        newest = archive.campaign(campaign)
        if not find_release(newest, number).withdrawal:
            tombstone = Withdrawal(
                format_version=FORMAT_VERSION, reason=why, withdrawn_at=_now(), withdrawn_by=who
            )
            change = Authorship(who, f"Withdrew release {number}: {why}")
            newest = add_files(
                archive, newest, {tombstone_name(number): encoded(tombstone)}, change
            )
        return find_release(newest, number)

    return persistently(attempt)


def _attempt(
    archive: Archive, campaign: StoredCampaign, by: Authorship, progress: Progress | None
) -> Released:
    refuse_errors(obstacles(archive, campaign))
    runs = {run.id: run.version for run in _refreshed(archive, campaign, by.who, progress)}
    if runs != {run.id: run.version for run in archive.runs(campaign.id)}:
        message = "Its runs are being changed just now. Release it when that has finished."
        raise ConflictError(error("conflict", message, file=campaign.id))
    count = release_count(campaign)
    last = find_release(campaign, count) if count else None
    if last and not last.withdrawal and changes_since(archive, last, campaign, runs).is_empty:
        return Released(last, is_new=False)
    record = ReleaseRecord(
        format_version=FORMAT_VERSION,
        campaign=campaign.id,
        number=count + 1,
        campaign_version=campaign.version,
        runs=runs,
        released_at=_now(),
        released_by=by.who,
        notes=by.because("")[1] or None,
    )
    change = Authorship(by.who, f"Made release {record.number}")
    stored = add_files(archive, campaign, {record_name(record.number): encoded(record)}, change)
    return Released(find_release(stored, record.number), is_new=True)


def _refreshed(
    archive: Archive, campaign: StoredCampaign, who: str, progress: Progress | None
) -> Iterator[StoredRun]:
    """Calibrations too, since a crash may have stopped a correction halfway through the runs."""
    runs, by = list(archive.runs(campaign.id)), Authorship(who)
    for done, run in enumerate(runs):
        if progress:
            progress(done, len(runs), run.id)
        converted = recalibrate(archive, run, campaign.manifest, by)
        yield refresh_run(archive, converted, campaign.description, by)


def _now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)
