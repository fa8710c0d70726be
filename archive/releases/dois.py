"""Keeping DataCite in step with a campaign: one DOI for it, and one for each release."""

import base64
import hashlib
import json
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from archive.archive import Archive
from archive.authorship import Authorship
from archive.ocfl.store import persistently
from archive.references import Reference
from archive.releases.citations import Citation
from archive.releases.datacite_record import campaign_record, release_record
from archive.releases.records import (
    DOIS_JSON,
    Dois,
    Registration,
    encoded,
    registrations,
    releases_of,
)
from archive.releases.registry import Registry
from archive.stored import StoredCampaign
from formats.campaign import Campaign
from formats.manifest import FORMAT_VERSION


def is_public(description: Campaign) -> bool:
    opens = description.public_from
    return opens is not None and opens <= datetime.now(UTC).date()


def register_dois(archive: Archive, campaign: str, registry: Registry, by: Authorship) -> list[str]:
    """Send what DataCite lacks, and return the DOIs that were registered or updated.

    It is safe to repeat, and sends nothing if nothing has changed. Of a campaign that is not
    public, nothing is told but that its DOIs, if it has any, are to leave DataCite's search.
    """
    stored = archive.campaign(campaign)
    citations = [Citation.of(archive, release, registry.site) for release in releases_of(stored)]
    work = _Work(stored, citations, registry, registrations(stored), {})
    try:
        if is_public(stored.description):
            work.publish()
        else:
            work.hide()
    finally:
        if work.accepted:
            persistently(lambda: _enter(archive, campaign, work.accepted, by))
    return [each.doi for each in work.accepted.values()]


@dataclass
class _Work:
    campaign: StoredCampaign
    citations: list[Citation]
    registry: Registry
    known: dict[str, Registration]
    accepted: dict[str, Registration]

    def publish(self) -> None:
        """The campaign's goes first and last, so that no record names an unregistered DOI."""
        name = self.campaign.id
        standing = any(not each.release.withdrawal for each in self.citations)
        if name not in self.known:
            if not standing:
                return
            self._send(name, self._new_doi(), campaign_record(self._cited()), listed=True)
        doi = self.known[name].doi
        for citation in self._cited():
            release = citation.release
            if release.doi or not release.withdrawal:
                own = release.doi or f"{self._new_doi()}.{release.number}"
                listed = not release.withdrawal
                self._send(str(release.reference), own, release_record(citation), listed=listed)
        self._send(name, doi, campaign_record(self._cited()), listed=standing)

    def hide(self) -> None:
        for name, registration in list(self.known.items()):
            self._send(name, registration.doi, {}, listed=False)

    def _cited(self) -> list[Citation]:
        """With the DOIs that have been registered by now."""
        dois = {name: each.doi for name, each in self.known.items()}
        whole = dois.get(self.campaign.id)
        releases = (
            replace(each.release, doi=dois.get(str(each.release.reference)), campaign_doi=whole)
            for each in self.citations
        )
        return [replace(c, release=r) for c, r in zip(self.citations, releases, strict=True)]

    def _new_doi(self) -> str:
        """The same at every attempt, and unlike that of a namesake in another archive."""
        created = self.campaign.history[0].when.timestamp()
        seed = hashlib.sha256(f"{self.registry.site} {self.campaign.id} {created}".encode())
        letters = base64.b32encode(seed.digest()).decode().lower()
        return f"{self.registry.prefix}/{letters[:4]}-{letters[4:8]}"

    def _send(self, name: str, doi: str, record: dict[str, Any], *, listed: bool) -> None:
        text = json.dumps([record | {"doi": doi}, listed], sort_keys=True)
        wanted = Registration(doi=doi, metadata_sha256=hashlib.sha256(text.encode()).hexdigest())
        if self.known.get(name) != wanted:
            self.registry.submit(doi, record, is_ours=name in self.known, listed=listed)
            self.known[name] = self.accepted[name] = wanted


def _enter(
    archive: Archive, campaign: str, accepted: dict[str, Registration], by: Authorship
) -> None:
    with archive.store.draft(Reference(campaign).object_id) as draft:
        registered = registrations(archive.campaign(campaign, draft.base.newest)) | accepted
        draft.write(DOIS_JSON, encoded(Dois(format_version=FORMAT_VERSION, registered=registered)))
        if draft.changed:
            dois = ", ".join(each.doi for each in accepted.values())
            archive.store.commit(draft, by.who, f"Told DataCite of {dois}")
