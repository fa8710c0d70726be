"""What the commands that deal with releases share."""

from typing import Any

from archive.archive import Archive
from archive.releases.changes import changes_in
from archive.releases.citations import Citation, configured_site
from archive.releases.records import Release


def release_json(archive: Archive, release: Release) -> dict[str, Any]:
    citation = Citation.of(archive, release, configured_site())
    own = {"format_version"}
    return {
        "reference": str(release.reference),
        **release.record.model_dump(mode="json", exclude=own),
        "doi": release.doi,
        "campaign_doi": release.campaign_doi,
        "url": citation.landing_page,
        "citation": citation.text(),
        "changes": changes_in(archive, release).model_dump(mode="json"),
        "withdrawn": release.withdrawal and release.withdrawal.model_dump(mode="json", exclude=own),
    }
