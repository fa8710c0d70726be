"""What the commands that deal with releases share."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from archive.archive import Archive
from archive.references import NotFoundError, Reference
from archive.releases.changes import changes_in
from archive.releases.citations import Citation, configured_site
from archive.releases.contents import Contents
from archive.releases.records import Release
from tankbook import terminal


def tell_of_withdrawn_runs(archive: Archive, names: Sequence[str]) -> None:
    """For the releases among `names`, where each is about to be taken run by run."""
    for name in names:
        with suppress(NotFoundError):
            if (reference := Reference.parse(name)).release:
                terminal.tell(Contents.of(archive, reference).findings)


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
