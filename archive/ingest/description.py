"""A deposit's description, laid over what the archive holds of its campaign."""

import datetime
from dataclasses import dataclass

from archive.campaigns import draft_description, write_manifest
from archive.ingest.deposit import Deposit
from archive.ingest.merging import merged
from archive.ocfl import disk
from archive.ocfl.draft import Draft
from archive.stored import StoredCampaign
from formats.campaign import Campaign
from formats.findings import Finding, error, refuse_errors, warning
from formats.manifest import CampaignManifest
from formats.reading import refusing


@dataclass(frozen=True)
class DraftedCampaign:
    manifest: CampaignManifest
    findings: tuple[Finding, ...] = ()


def draft_campaign(
    draft: Draft, deposit: Deposit, previous: StoredCampaign | None, *, replace: bool
) -> DraftedCampaign:
    """A deposit with no description leaves it as it is, or starts a private campaign."""
    if previous and deposit.description is None:
        return DraftedCampaign(previous.manifest)
    deposited = deposit.description or Campaign(id=deposit.campaign, title=deposit.campaign)
    digests = {}
    for name, path in deposit.attachments.items():
        with refusing(path):
            digests[name] = disk.sha512(path)
    description, names = deposited, list(digests)
    if previous:
        description = _merged(previous.manifest, deposited, replace=replace)
        names = _changed_files(previous, digests, replace=replace)
    files = {name: deposit.attachments[name] for name in names}
    manifest = draft_description(draft, description, files, previous)
    manifest = manifest.model_copy(update={"deposited": deposited, "deposited_files": digests})
    write_manifest(draft, manifest, previous)
    return DraftedCampaign(manifest, _visibility_findings(deposited, description))


def _visibility_findings(deposited: Campaign, description: Campaign) -> tuple[Finding, ...]:
    if _opens(deposited) < _opens(description):
        why = "ingest never makes one more visible"
    elif _opens(deposited) > _opens(description) and "visibility" in deposited.model_fields_set:
        why = "it was opened after this was first deposited"
    else:
        return ()
    message = (
        f"The campaign stays {description.visibility}: {why}. Its owner can change that in the "
        "portal."
    )
    return (warning("visibility-kept", message, place="visibility"),)


def _merged(stored: CampaignManifest, deposited: Campaign, *, replace: bool) -> Campaign:
    """The deposit's visibility is applied only where it is new and closes the campaign further."""
    current, last = stored.description, stored.deposited
    restated = last is None or _opens(last) != _opens(deposited)
    access = deposited if restated and _opens(deposited) > _opens(current) else current

    def with_access(description: Campaign) -> Campaign:
        keys = ("visibility", "embargo_until")
        return description.model_copy(update={key: getattr(access, key) for key in keys})

    return merged(
        last and with_access(last), with_access(deposited), with_access(current), replace=replace
    )


def _opens(description: Campaign) -> datetime.date:
    return description.public_from or datetime.date.max


def _changed_files(
    previous: StoredCampaign, digests: dict[str, str], *, replace: bool
) -> list[str]:
    stored, last = previous.attachments, previous.manifest.deposited_files
    changed = [
        name
        for name, digest in digests.items()
        if name not in stored or digest not in (stored[name].sha512, last.get(name))
    ]
    message = "It differs from the archived file. To correct that, pass --replace --reason TEXT."
    refuse_errors(
        error("other-bytes", message, file=name)
        for name in changed
        if name in stored and not replace
    )
    return changed
