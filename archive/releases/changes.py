"""What changed from one release to the next."""

from collections.abc import Iterator, Mapping

from archive.archive import Archive
from archive.releases.records import Release, find_release, release_count
from archive.runs import same_samples
from archive.stored import RUN_NC, StoredCampaign, StoredRun
from formats.model import Model

_ACCESS = ("visibility", "embargo_until")
"""Who may see a campaign is no part of a release."""


class Changes(Model):
    since: int | None = None
    """The release that it is compared with; None for a first release."""
    description: tuple[str, ...] = ()
    """The keys of ``campaign.yaml`` that changed."""
    files: tuple[str, ...] = ()
    """The attachments that were added, removed or corrected."""
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    changed: dict[str, tuple[str, ...]] = {}
    """For each run with another version, what differs, such as ``samples`` or ``window``."""

    @property
    def is_empty(self) -> bool:
        return not any((self.description, self.files, self.added, self.removed, self.changed))

    def sentences(self) -> list[str]:
        if self.since is None:
            return ["This is the first release."]
        alike: dict[tuple[str, ...], list[str]] = {}
        for run, what in self.changed.items():
            alike.setdefault(what, []).append(run)
        lists = {
            "Changed in the description": self.description,
            "Attachments added, removed or corrected": self.files,
            "Runs added": self.added,
            "Runs removed": self.removed,
            **{f"Runs changed ({', '.join(what)})": tuple(runs) for what, runs in alike.items()},
        }
        said = [f"{what}: {', '.join(names)}." for what, names in lists.items() if names]
        return said or [f"Nothing has changed since release {self.since}."]


def changes_in(archive: Archive, release: Release) -> Changes:
    """Since the release before it, even if that was withdrawn."""
    record = release.record
    newest = archive.campaign(record.campaign)
    before = find_release(newest, release.number - 1) if release.number > 1 else None
    campaign = archive.campaign(record.campaign, record.campaign_version)
    return changes_since(archive, before, campaign, record.runs)


def unreleased_changes(archive: Archive, campaign: str) -> Changes:
    """What has changed in the campaign since its last release."""
    newest = archive.campaign(campaign)
    count = release_count(newest)
    runs = {run.id: run.version for run in archive.runs(campaign)}
    return changes_since(archive, find_release(newest, count) if count else None, newest, runs)


def changes_since(
    archive: Archive, release: Release | None, campaign: StoredCampaign, runs: Mapping[str, int]
) -> Changes:
    if release is None:
        return Changes(added=tuple(runs))
    earlier = archive.campaign(campaign.id, release.record.campaign_version)
    pinned = release.record.runs
    keys = [
        key for key, value in campaign.description if value != getattr(earlier.description, key)
    ]
    files = [{(n, f.sha512) for n, f in each.attachments.items()} for each in (earlier, campaign)]
    return Changes(
        since=release.number,
        description=tuple(key for key in keys if key not in _ACCESS),
        files=tuple(sorted({name for name, _ in files[0] ^ files[1]})),
        added=tuple(name for name in runs if name not in pinned),
        removed=tuple(name for name in pinned if name not in runs),
        changed={
            name: _in_run(*(archive.run(campaign.id, name, v) for v in (pinned[name], version)))
            for name, version in runs.items()
            if pinned.get(name, version) != version
        },
    )


def _in_run(before: StoredRun, after: StoredRun) -> tuple[str, ...]:
    rewritten = before.files[RUN_NC].sha512 != after.files[RUN_NC].sha512
    return tuple(_differences(before, after)) or ("file rewritten" if rewritten else "history",)


def _differences(before: StoredRun, after: StoredRun) -> Iterator[str]:
    old, new = before.manifest, after.manifest
    if old.sources != new.sources:
        yield "samples"
    elif old.calibrations != new.calibrations:
        yield "calibration"
    elif not same_samples(old, new):
        yield "channels"
    yield from (key for key, value in new.facts if value != getattr(old.facts, key))
    if old.credit != new.credit:
        yield "licence" if old.credit.license != new.credit.license else "credit"
