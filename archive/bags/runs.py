"""One run of a bag, laid over what the archive holds of it."""

from dataclasses import dataclass, field

from archive.archive import Archive
from archive.completeness import require_complete
from archive.ingest.merging import merged
from archive.ingest.options import Receipt, status_of
from archive.ingest.run import require_permission
from archive.ocfl.draft import Draft
from archive.ocfl.store import persistently
from archive.runs import converted_again, netcdf_holds, same_samples, write_manifest, write_run
from archive.stored import RUN_NC, SOURCE, StoredRun
from formats.cf.reader import require_as_described
from formats.findings import RefusalError
from formats.manifest import CampaignManifest, RunManifest
from formats.recording import Recording


@dataclass
class RunImporter:
    archive: Archive
    campaign: CampaignManifest
    """As this archive has it."""
    replace: bool
    authorship: tuple[str, str]
    holders: list[StoredRun] = field(default_factory=list)
    """The runs taken so far that have their own source files, which later ones may share."""

    def take(self, packed: StoredRun) -> Receipt:
        try:
            return persistently(lambda: self._store(packed))
        except RefusalError as refusal:
            findings = tuple(finding.in_file(packed.id) for finding in refusal.findings)
            return Receipt(id=packed.id, status="refused", findings=findings)

    def _store(self, packed: StoredRun) -> Receipt:
        campaign = packed.reference.campaign
        with self.archive.store.draft(packed.reference.object_id) as draft:
            newest = draft.base.newest
            previous = self.archive.run(campaign, packed.id, newest) if newest else None
            self._draft(draft, packed, previous)
            if draft.changed:
                self.archive.store.commit(draft, *self.authorship)
        stored = self.archive.run(campaign, packed.id, draft.version if draft.changed else newest)
        if not stored.manifest.samples_in:
            self.holders.append(stored)
        return Receipt(id=packed.id, status=status_of(draft), version=stored.version)

    def _draft(self, draft: Draft, packed: StoredRun, previous: StoredRun | None) -> None:
        same_bytes = previous is not None and _digests(previous) == _digests(packed)
        require_permission(previous, same_bytes=same_bytes, replace=self.replace)
        require_as_described(packed.files[RUN_NC].path, packed.manifest)
        recording, changes = converted_again(packed, self.campaign)
        stated = facts = packed.manifest.facts
        if previous:
            last = previous.manifest
            facts = merged(last.deposited, stated, last.facts, replace=self.replace)
        require_complete(recording, facts)
        changes |= {"facts": facts, "deposited": stated, "samples_in": None}
        manifest = packed.manifest.model_copy(update=changes)
        if previous is None or not same_samples(previous.manifest, manifest):
            self._write_afresh(draft, packed, manifest, recording)
        elif facts != previous.manifest.facts:
            write_run(draft, manifest, recording, previous)

    def _write_afresh(
        self, draft: Draft, packed: StoredRun, manifest: RunManifest, recording: Recording
    ) -> None:
        """The bag's ``run.nc`` is kept byte for byte, wherever it still says what is so."""
        draft.remove("")
        sharing = self.holders if packed.manifest.samples_in else ()
        holder = next((run for run in sharing if same_samples(run.manifest, manifest)), None)
        if holder:
            manifest = manifest.model_copy(update={"samples_in": str(holder.reference)})
        else:
            for name, file in packed.sources.items():
                draft.copy(SOURCE + name, file.path)
        if packed.has_own_netcdf and netcdf_holds(packed, manifest):
            draft.copy(RUN_NC, packed.files[RUN_NC].path)
            write_manifest(draft, manifest)
        elif holder:
            write_manifest(draft, manifest)
        else:
            write_run(draft, manifest, recording, None)


def _digests(run: StoredRun) -> list[str]:
    return sorted(source.sha512 for source in run.manifest.sources)
