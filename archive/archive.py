"""Finding campaigns and runs in an archive."""

import re
from collections.abc import Iterator

from archive.home import Home
from archive.ocfl.store import Store
from archive.references import URN, NotFoundError, Reference
from archive.releases.records import find_release
from archive.stored import (
    CAMPAIGN_JSON,
    RUN_JSON,
    RUN_NC,
    StoredCampaign,
    StoredRun,
    StoredVersion,
)
from formats.findings import error
from formats.manifest import CampaignManifest, RunManifest


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts run2 before run10."""
    parts = re.findall(r"([0-9]{0,18})([^0-9]*)", name.casefold())
    return [(int(digits) if digits else -1, rest) for digits, rest in parts if digits or rest]


class Archive:
    """Safe to keep open and to share between threads: it sees what other processes commit."""

    def __init__(self, home: Home) -> None:
        self.home = home
        self.store = Store(home)
        self.store.recover()

    def campaign_ids(self) -> list[str]:
        names = (name.removeprefix(URN) for name in self.store.ledger.below(""))
        return sorted(names, key=natural_order)

    def run_ids(self, campaign: str) -> list[str]:
        """Withdrawn runs are among them."""
        names = (name.rpartition("/")[2] for name in self.store.ledger.below(URN + campaign))
        return sorted(names, key=natural_order)

    def changes(self, offset: int = 0) -> tuple[list[Reference], int]:
        """The versions stored since `offset`, in order, and the offset to ask from next time."""
        entries, offset = self.store.ledger.since(offset)
        return [Reference.of_object(entry.object_id, entry.version) for entry in entries], offset

    def holds(self, reference: Reference) -> bool:
        return self.store.inventory(reference.object_id) is not None

    def campaign(self, campaign: str, version: int | None = None) -> StoredCampaign:
        found = self._version(Reference(campaign, None, version))
        manifest = CampaignManifest.model_validate(found.read_json(CAMPAIGN_JSON))
        return StoredCampaign(found.reference, found.files, found.history, manifest)

    def run(self, campaign: str, run: str, version: int | None = None) -> StoredRun:
        """A withdrawn run is returned too: see ``manifest.withdrawn``."""
        found = self._version(Reference(campaign, run, version))
        manifest = RunManifest.model_validate(found.read_json(RUN_JSON))
        files = dict(found.files)
        if manifest.samples_in:
            files = dict(self._version(Reference.parse(manifest.samples_in)).files) | files
        return StoredRun(found.reference, files, found.history, manifest, RUN_NC in found.files)

    def runs(self, campaign: str) -> Iterator[StoredRun]:
        """The newest version of each run that has not been withdrawn."""
        runs = (self.run(campaign, run) for run in self.run_ids(campaign))
        return (run for run in runs if not run.manifest.withdrawn)

    def runs_with(self, campaign: StoredCampaign) -> Iterator[StoredRun]:
        """The runs as they stood until the campaign's next version, less any withdrawn by now."""
        if campaign.version == len(campaign.history):
            return self.runs(campaign.id)
        versions = {}
        for change in self.changes()[0]:
            if change == Reference(campaign.id, None, campaign.version + 1):
                break
            if change.campaign == campaign.id and change.run:
                versions[change.run] = change.version
        names = (run.id for run in self.runs(campaign.id) if run.id in versions)
        runs = (self.run(campaign.id, name, versions[name]) for name in names)
        return (run for run in runs if not run.manifest.withdrawn)

    def get(self, reference: Reference) -> StoredCampaign | StoredRun:
        """For a release, the campaign's version that it pins."""
        if reference.release:
            release = find_release(self.campaign(reference.campaign), reference.release)
            release.require_standing()
            return self.campaign(reference.campaign, release.record.campaign_version)
        if reference.run is None:
            return self.campaign(reference.campaign, reference.version)
        return self.run(reference.campaign, reference.run, reference.version)

    def _version(self, reference: Reference) -> StoredVersion:
        inventory = self.store.inventory(reference.object_id)
        if inventory is None:
            raise self._not_found(reference)
        version = inventory.newest if reference.version is None else reference.version
        if not 1 <= version <= inventory.newest:
            message = f"There is no {reference}. Its newest version is v{inventory.newest}."
            raise NotFoundError(error("not-found", message))
        return StoredVersion.of(inventory, self.store, version)

    def _not_found(self, reference: Reference) -> NotFoundError:
        """It names no other campaign, since those may be private."""
        if reference.run and self.holds(Reference(reference.campaign)):
            message = (
                f'{reference.campaign} has no run "{reference.run}". '
                f"See tankbook list {reference.campaign}."
            )
        else:
            message = f'There is no campaign "{reference.campaign}". See tankbook list.'
        return NotFoundError(error("not-found", message))
