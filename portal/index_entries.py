"""Reading one object of the archive into its entry in the index."""

import re

from archive.references import Reference
from archive.releases.records import release_count, tombstone_name
from archive.stored import StoredCampaign, StoredRun
from formats.campaign import Campaign
from formats.findings import RefusalError
from portal import storage
from portal.models import CampaignEntry, RunEntry

UNREADABLE = (RefusalError, OSError, ValueError, KeyError)
"""What reading a damaged object may raise."""


def campaign_entry(reference: Reference) -> CampaignEntry:
    try:
        return _of_campaign(storage.archive().campaign(reference.campaign))
    except UNREADABLE as fault:
        name, version = reference.campaign, reference.version or 1
        return CampaignEntry(
            id=name, version=version, title=name, words=name.casefold(), damage=_why(fault)
        )


def run_entry(reference: Reference) -> RunEntry:
    name = str(reference.run)
    try:
        entry = _of_run(storage.archive().run(reference.campaign, name))
    except UNREADABLE as fault:
        entry = RunEntry(version=reference.version or 1, damage=_why(fault))
    entry.campaign_id, entry.name = reference.campaign, name
    entry.sort_key = re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold())
    return entry


def _why(fault: Exception) -> str:
    if isinstance(fault, RefusalError):
        return " ".join(finding.message for finding in fault.findings)
    return "Its description cannot be read. Run tankbook verify."


def _of_campaign(stored: StoredCampaign) -> CampaignEntry:
    description, numbers = stored.description, range(1, release_count(stored) + 1)
    return CampaignEntry(
        id=stored.id,
        version=stored.version,
        changed=stored.change.when,
        title=description.title,
        summary=description.summary or "",
        facility=description.facility.name if description.facility else "",
        model=description.model.name if description.model else "",
        license=description.license or "",
        keywords=list(description.keywords),
        words=_words(description),
        visibility=description.visibility,
        public_from=description.public_from,
        revised=stored.change.when,
        release_count=len(numbers),
        standing_releases=[n for n in numbers if tombstone_name(n) not in stored.files],
    )


def _words(description: Campaign) -> str:
    named = (description.facility, description.model, *description.creators)
    parts = (
        description.id,
        description.title,
        description.summary,
        description.objective,
        description.client,
        description.run_defaults.process,
        *description.keywords,
        *(f"{name} {result.long_name or ''}" for name, result in description.results.items()),
        *(each.name for each in named if each),
    )
    return "\n".join(filter(None, parts)).casefold()


def _of_run(stored: StoredRun) -> RunEntry:
    manifest = stored.manifest
    timing = manifest.axes[0].timing
    return RunEntry(
        version=stored.version,
        changed=stored.change.when,
        stated=manifest.facts.stated(),
        channels=[channel.stated() for channel in manifest.channels],
        samples=timing.samples,
        rate=timing.rate,
        duration=None if timing.start is None or timing.end is None else timing.end - timing.start,
        findings=[each.model_dump() for each in manifest.findings if each.severity != "note"],
        withdrawn=manifest.withdrawn or "",
    )
