"""New versions of runs: what they share with the last one, and edits to their metadata."""

from collections.abc import Mapping
from typing import Any

from archive.archive import Archive
from archive.authorship import Authorship
from archive.completeness import require_complete, window_findings, zoned
from archive.describing import axis_records, described
from archive.ocfl.draft import Draft
from archive.ocfl.store import ConflictError
from archive.references import Reference
from archive.stored import RUN_JSON, RUN_NC, SOURCE, StoredRun, StoredVersion
from formats.campaign import Campaign
from formats.cf.writer import write_netcdf
from formats.facts import MANDATORY, RunFacts
from formats.findings import RefusalError, error, refuse_errors
from formats.manifest import FORMAT_VERSION, Calibration, CampaignManifest, Credit, RunManifest
from formats.recording import Recording
from formats.validation import validate

_FACTS_IN_NETCDF = (*MANDATORY, "block", "meta", "conditions")


def same_samples(one: RunManifest, other: RunManifest) -> bool:
    """Whether one ``run.nc`` holds the samples of both, described alike."""
    keys = ("sources", "axes", "field", "calibrations", "reading")
    return all(getattr(one, key) == getattr(other, key) for key in keys)


def pinned_calibrations(recording: Recording, campaign: CampaignManifest) -> dict[str, Calibration]:
    names = (channel.calibration for channel in recording.channels)
    return {name: campaign.calibrations[name] for name in names if name}


def write_run(
    draft: Draft, manifest: RunManifest, recording: Recording, previous: StoredRun | None
) -> None:
    """Put ``run.json`` in the draft, and ``run.nc`` too unless the last one still holds."""
    if previous and netcdf_holds(previous, manifest):
        kept = {"credit": previous.manifest.credit, "samples_in": previous.manifest.samples_in}
        manifest = manifest.model_copy(update=kept)
        if manifest == previous.manifest:
            return
    else:
        if previous and not any(name.startswith(SOURCE) for name in draft.digests):
            manifest = manifest.model_copy(update={"samples_in": previous.manifest.samples_in})
        write_netcdf(draft.path(RUN_NC), recording, manifest)
        draft.add(RUN_NC)
    write_manifest(draft, manifest)


def write_manifest(draft: Draft, manifest: RunManifest) -> None:
    current = manifest.model_copy(update={"format_version": FORMAT_VERSION})
    draft.write(RUN_JSON, current.model_dump_json(indent=1, exclude_none=True).encode() + b"\n")


def netcdf_holds(previous: StoredRun, manifest: RunManifest) -> bool:
    """Whether the ``run.nc`` of `previous` can serve `manifest` too."""
    before, after = previous.manifest.facts, manifest.facts
    restated = any(getattr(before, key) != getattr(after, key) for key in _FACTS_IN_NETCDF)
    return same_samples(previous.manifest, manifest) and not (restated and previous.has_own_netcdf)


def require_newest(stored: StoredVersion, draft: Draft) -> None:
    if stored.version != draft.base.newest:
        message = (
            f"{stored.reference.name} has changed since v{stored.version}, which this edit "
            f"started from. Look at v{draft.base.newest}, and make the edit again."
        )
        raise ConflictError(error("conflict", message))


def revise_run(
    archive: Archive, run: StoredRun, changes: Mapping[str, Any], by: Authorship
) -> StoredRun:
    """Store `run`, the newest version, with these keys of its `RunFacts` changed; None clears."""
    manifest, recording = run.manifest, run.recording
    facts = validate(RunFacts, manifest.facts.stated() | dict(changes))
    facts = zoned(facts, manifest.reading.timezone)
    if facts.rate != manifest.facts.rate:
        message = "The rate sets the time axis. Deposit the file again with the right rate."
        raise RefusalError(error("bad-value", message, setting="rate"))
    require_complete(recording, facts)
    refuse_errors(window_findings(facts, [axis.timing for axis in manifest.axes]))
    if facts.tare_run and facts.tare_run != manifest.facts.tare_run:
        archive.run(manifest.campaign, facts.tare_run)
    changed = [key for key, value in facts if value != getattr(manifest.facts, key)]
    why = by.because(f"Changed {', '.join(changed)}")
    return _store(archive, run, {"facts": facts}, recording, why)


def withdraw_run(archive: Archive, run: StoredRun, by: Authorship) -> StoredRun:
    """Leave a tombstone. The run leaves lists and results; its versions stay in the archive."""
    who, why = by.because("")
    if not why:
        raise RefusalError(error("no-reason", "Say why the run is withdrawn."))
    with archive.store.draft(run.reference.object_id) as draft:  # Its samples may be damaged.
        require_newest(run, draft)
        write_manifest(draft, run.manifest.model_copy(update={"withdrawn": why}))
        if not draft.changed:
            return run
        archive.store.commit(draft, who, f"Withdrawn: {why}")
    return archive.run(run.reference.campaign, run.id, draft.version)


def recalibrate(
    archive: Archive, run: StoredRun, campaign: CampaignManifest, by: Authorship
) -> StoredRun:
    """Convert the run's raw channels again, if the campaign's calibrations of them changed."""
    recording, changes = converted_again(run, campaign)
    if not changes:
        return run
    return _store(archive, run, changes, recording, by.because("Changed a calibration"))


def converted_again(run: StoredRun, campaign: CampaignManifest) -> tuple[Recording, dict[str, Any]]:
    """The run under the campaign's calibrations, and what that changes in its manifest."""
    recording = described(run.recording, campaign)
    calibrations = pinned_calibrations(recording, campaign)
    if calibrations == run.manifest.calibrations and _names(recording) == _names(run.recording):
        return run.recording, {}
    axes = axis_records(recording, [axis.timing for axis in run.manifest.axes])
    return recording, {"axes": axes, "calibrations": calibrations}


def refresh_run(archive: Archive, run: StoredRun, campaign: Campaign, by: Authorship) -> StoredRun:
    """Give the run a ``run.nc`` of its own with the campaign's credit, unless it has one."""
    manifest = run.manifest.model_copy(update={"credit": Credit.of(campaign)})
    if run.has_own_netcdf and manifest == run.manifest:
        return run
    run.files[RUN_NC].verify()
    why = "Refreshed its credit and licence" if run.has_own_netcdf else "Wrote its own NetCDF file"
    with archive.store.draft(run.reference.object_id) as draft:
        require_newest(run, draft)
        write_netcdf(draft.path(RUN_NC), run.recording, manifest)
        draft.add(RUN_NC)
        write_manifest(draft, manifest)
        archive.store.commit(draft, *by.because(why))
    return archive.run(manifest.campaign, run.id, draft.version)


def _names(recording: Recording) -> list[tuple[str, str | None]]:
    return [(channel.name, channel.calibration) for channel in recording.channels]


def _store(
    archive: Archive,
    run: StoredRun,
    changes: Mapping[str, Any],
    recording: Recording,
    authorship: tuple[str, str],
) -> StoredRun:
    reference: Reference = run.reference
    credit = Credit.of(archive.campaign(reference.campaign).description)
    manifest = run.manifest.model_copy(update={**changes, "credit": credit})
    with archive.store.draft(reference.object_id) as draft:
        require_newest(run, draft)
        write_run(draft, manifest, recording, run)
        if not draft.changed:
            return run
        archive.store.commit(draft, *authorship)
    return archive.run(reference.campaign, run.id, draft.version)
