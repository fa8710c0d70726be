"""Rebuilding a campaign from a bag, by the rules of any other deposit."""

from pathlib import Path

from archive.archive import Archive
from archive.bags.reading import OpenBag
from archive.bags.runs import RunImporter
from archive.campaigns import write_manifest
from archive.ingest.deposit import Deposit
from archive.ingest.description import draft_campaign
from archive.ingest.options import IngestReport, Options, Receipt, status_of
from archive.ocfl.draft import Draft
from archive.ocfl.store import persistently
from archive.progress import Progress
from archive.references import Reference
from archive.runs import recalibrate
from archive.stored import StoredCampaign
from formats.campaign import Campaign
from formats.findings import RefusalError, warning
from formats.manifest import CampaignManifest
from formats.validation import validate


def ingest_bag(
    archive: Archive, path: Path, options: Options, progress: Progress | None = None
) -> IngestReport:
    """Nothing is stored unless the whole bag is sound. Then each run commits on its own.

    Versions are counted afresh, and the release, with its DOI, stays that of the other archive.
    """
    with archive.store.scratch() as scratch:
        bag = OpenBag.of(path, scratch, progress)
        who, why = options.by.because(f"Ingested from the bag of {bag.index.reference}")
        receipt = persistently(lambda: _store_campaign(archive, bag, options, (who, why)))
        campaign = archive.campaign(receipt.id, receipt.version).manifest
        importer = RunImporter(archive, campaign, options.replace, (who, why))
        receipts = []
        for done, run in enumerate(bag.runs.values()):
            if progress:
                progress(done, len(bag.runs), run.id)
            receipts.append(importer.take(run))
    receipts += _recalibrate_others(archive, bag, campaign, options)
    return IngestReport(campaign=receipt, runs=tuple(receipts))


def _store_campaign(
    archive: Archive, bag: OpenBag, options: Options, authorship: tuple[str, str]
) -> Receipt:
    index = bag.index
    access = {"visibility": index.visibility, "embargo_until": index.embargo_until}
    description = validate(Campaign, bag.campaign.description.stated() | access)
    attachments = {name: file.path for name, file in bag.campaign.attachments.items()}
    deposit = Deposit(index.id, (), description, attachments)
    with archive.store.draft(Reference(index.id).object_id) as draft:
        newest = draft.base.newest
        previous = archive.campaign(index.id, newest) if newest else None
        drafted = draft_campaign(draft, deposit, previous, replace=options.replace)
        findings = (*drafted.findings, *(warning("withdrawn", each) for each in index.caveats))
        if previous and _is_as_stored(draft, drafted.manifest, previous):
            return Receipt(id=index.id, status="unchanged", version=newest, findings=findings)
        write_manifest(draft, _with_fits(drafted.manifest, bag.campaign.manifest), previous)
        archive.store.commit(draft, *authorship)
    return Receipt(id=index.id, status=status_of(draft), version=draft.version, findings=findings)


def _is_as_stored(draft: Draft, manifest: CampaignManifest, previous: StoredCampaign) -> bool:
    same_files = all(
        draft.digests.get(file.name) == file.sha512 for file in previous.attachments.values()
    )
    return same_files and manifest.description == previous.description


def _with_fits(manifest: CampaignManifest, packed: CampaignManifest) -> CampaignManifest:
    """The bag's own fits, since this machine's may differ in the last bit and change each run."""
    fits = dict(manifest.calibrations)
    for name, theirs in packed.calibrations.items():
        if name in fits and (fits[name].spec, fits[name].sha512) == (theirs.spec, theirs.sha512):
            fits[name] = theirs
    return manifest.model_copy(update={"calibrations": fits})


def _recalibrate_others(
    archive: Archive, bag: OpenBag, campaign: CampaignManifest, options: Options
) -> list[Receipt]:
    """A corrected calibration reaches the runs that the bag lacks, too."""
    receipts = []
    for run in (run for run in archive.runs(bag.index.id) if run.id not in bag.runs):
        try:
            version = recalibrate(archive, run, campaign, options.by).version
        except RefusalError as refusal:
            receipts.append(Receipt(id=run.id, status="refused", findings=refusal.findings))
        else:
            if version != run.version:
                receipts.append(Receipt(id=run.id, status="updated", version=version))
    return receipts
