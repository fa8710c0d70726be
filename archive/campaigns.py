"""New versions of campaigns: their description, attachments and other files."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from archive import calibrations
from archive.archive import Archive
from archive.authorship import Authorship
from archive.describing import described
from archive.ocfl.draft import Draft
from archive.references import Reference
from archive.runs import recalibrate, require_newest
from archive.stored import ATTACHMENTS, CAMPAIGN_JSON, StoredCampaign, StoredFile
from archive.survey import Survey
from formats.campaign import Campaign
from formats.findings import RefusalError, error, refuse_errors
from formats.manifest import FORMAT_VERSION, Calibration, CampaignManifest


def draft_description(
    draft: Draft, description: Campaign, files: Mapping[str, Path], previous: StoredCampaign | None
) -> CampaignManifest:
    """Put the files that `description` names in the draft, from `files` or else as they were."""
    kept = previous.attachments if previous else {}
    named = description.files()
    refuse_errors(
        error("no-file", "The description names this file, but it was not given.", file=name)
        for name in named
        if name not in files and name not in kept
    )
    before = dict(draft.digests)
    draft.remove(ATTACHMENTS)
    paths: dict[str, Path | StoredFile] = {}
    for name in named:
        if name in files:
            draft.copy(ATTACHMENTS + name, files[name])
            paths[name] = draft.path(ATTACHMENTS + name)
        else:
            draft.digests[ATTACHMENTS + name] = before[ATTACHMENTS + name]
            paths[name] = kept[name]
    stated = {
        "description": description,
        "calibrations": _fitted(draft, description, paths, previous),
    }
    if previous:
        return previous.manifest.model_copy(update=stated)
    return CampaignManifest.model_validate({"format_version": FORMAT_VERSION, **stated})


def _fitted(
    draft: Draft,
    description: Campaign,
    paths: Mapping[str, Path | StoredFile],
    previous: StoredCampaign | None,
) -> dict[str, Calibration]:
    """A calibration that has not changed keeps its fit to the last bit, so no run changes."""
    unchanged_reading = previous and previous.description.reading == description.reading
    earlier = previous.manifest.calibrations if previous and unchanged_reading else {}
    fitted = {}
    for name, spec in description.calibrations.items():
        sha512 = draft.digests[ATTACHMENTS + spec.file]
        if name in earlier and (earlier[name].spec, earlier[name].sha512) == (spec, sha512):
            fitted[name] = earlier[name]
        else:
            points = paths[spec.file]
            path = points if isinstance(points, Path) else points.path
            fitted[name] = calibrations.fit(path, sha512, spec, description.reading)
    return fitted


def write_manifest(
    draft: Draft, manifest: CampaignManifest, previous: StoredCampaign | None
) -> None:
    if previous is None or previous.manifest != manifest:
        current = manifest.model_copy(update={"format_version": FORMAT_VERSION})
        text = current.model_dump_json(indent=1, exclude_none=True)
        draft.write(CAMPAIGN_JSON, text.encode() + b"\n")


def save_campaign(
    archive: Archive,
    description: Campaign,
    by: Authorship,
    *,
    previous: StoredCampaign | None,
    files: Mapping[str, Path] | None = None,
) -> StoredCampaign:
    """Create a campaign, or store an edit of `previous`, which must be its newest version.

    `files` are new or corrected attachments, by the names that the description gives them. The
    runs whose calibrations changed get new versions. Findings are placed by dotted key.
    """
    with _drafting(archive, description.id, previous) as draft:
        manifest = draft_description(draft, description, files or {}, previous)
        conversions = previous is not None and _conversions_differ(previous.manifest, manifest)
        if previous is None or conversions or previous.description.results != description.results:
            recordings = (described(r.recording, manifest) for r in archive.runs(description.id))
            surveyed = list(recordings) if conversions else recordings
            refuse_errors(Survey().check_equations(description, surveyed))
        write_manifest(draft, manifest, previous)
        if draft.changed:
            archive.store.commit(draft, *by.because(summary_of_change(previous, description)))
    if conversions or manifest.calibrations:
        for run in archive.runs(description.id):
            recalibrate(archive, run, manifest, by)
    return archive.campaign(description.id)


def add_files(
    archive: Archive, campaign: StoredCampaign, files: Mapping[str, bytes], by: Authorship
) -> StoredCampaign:
    """Store `files`, such as an issued report, beside the newest version of a campaign."""
    refuse_errors(
        error("file-exists", "The campaign has a file of this name already.", file=name)
        for name in files
        if name in campaign.files
    )
    with _drafting(archive, campaign.id, campaign) as draft:
        for name, data in files.items():
            draft.write(name, data)
        archive.store.commit(draft, *by.because(f"Added {', '.join(files)}"))
    return archive.campaign(campaign.id, draft.version)


def summary_of_change(previous: StoredCampaign | None, description: Campaign) -> str:
    if previous is None:
        return "Created"
    keys = [key for key, value in description if value != getattr(previous.description, key)]
    return f"Changed {', '.join(keys)}" if keys else "Deposited again"


@contextmanager
def _drafting(archive: Archive, campaign: str, previous: StoredCampaign | None) -> Iterator[Draft]:
    if previous and previous.id != campaign:
        message = f"An id cannot change. Keep {previous.id}, or create another campaign."
        raise RefusalError(error("bad-value", message, place="id"))
    with archive.store.draft(Reference(campaign).object_id) as draft:
        if previous:
            require_newest(previous, draft)
        elif draft.base.newest:
            raise RefusalError(error("id-taken", "This id is taken. Choose another.", place="id"))
        yield draft


def _conversions_differ(before: CampaignManifest, after: CampaignManifest) -> bool:
    def conversions(campaign: CampaignManifest) -> object:
        channels = campaign.description.channels.items()
        return campaign.calibrations, {name: spec for name, spec in channels if spec.calibration}

    return conversions(before) != conversions(after)
