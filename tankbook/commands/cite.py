"""``tankbook cite``."""

import click

from archive.archive import Archive
from archive.home import Home
from archive.references import NotFoundError, Reference
from archive.releases.citations import Citation, configured_site
from archive.releases.datacite_record import release_record
from archive.releases.records import Release, find_release, releases_of
from archive.stored import StoredCampaign
from formats.findings import error, warning
from tankbook import terminal


@click.command("cite")
@click.argument("name", metavar="CAMPAIGN[@N]")
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "bibtex", "datacite"]),
    default="text",
    show_default=True,
    help="A sentence, a BibTeX entry, or a DataCite 4 record in JSON.",
)
def command(name: str, style: str) -> None:
    """Print the citation of a release; by default, of the newest that has not been withdrawn."""
    reference = Reference.parse(name)
    if reference.run or reference.version:
        raise click.UsageError("What is cited is a release: name one as CAMPAIGN@1.")
    archive = Archive(Home.default())
    campaign = archive.campaign(reference.campaign)
    release = find_release(campaign, reference.release) if reference.release else _last(campaign)
    if gone := release.withdrawal:
        terminal.tell([warning("withdrawn", f"It was withdrawn: {gone.reason}", file=name)])
    citation = Citation.of(archive, release, configured_site())
    if style == "datacite":
        terminal.print_json(release_record(citation))
    else:
        terminal.say(citation.bibtex().rstrip() if style == "bibtex" else citation.text())


def _last(campaign: StoredCampaign) -> Release:
    standing = [release for release in releases_of(campaign) if not release.withdrawal]
    if not standing:
        message = f"It has no release to cite. Make one with tankbook release {campaign.id}."
        raise NotFoundError(error("not-found", message, file=campaign.id))
    return standing[-1]
