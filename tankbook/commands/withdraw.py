"""``tankbook withdraw``."""

import click

from archive.archive import Archive
from archive.authorship import Authorship, local_user
from archive.home import Home
from archive.references import Reference
from archive.releases.dois import register_dois
from archive.releases.making import withdraw_release
from archive.releases.records import releases_of
from archive.releases.registry import Registry
from archive.runs import withdraw_run
from formats.findings import warning
from tankbook import terminal


@click.command("withdraw")
@click.argument("name", metavar="CAMPAIGN/RUN | CAMPAIGN@N")
@click.option("--reason", metavar="TEXT", required=True, help="Why; the tombstone shows it.")
def command(name: str, reason: str) -> None:
    """Withdraw a run from lists, results and releases, or a release. Nothing leaves the archive.

    To keep a run on show but out of the results, give a reason in the run log's exclude column.
    """
    reference = Reference.parse(name)
    archive, by = Archive(Home.default()), Authorship(local_user(), reason)
    if reference.release:
        _withdraw_release(archive, reference.campaign, reference.release, by)
    elif reference.run and not reference.version:
        _withdraw_run(archive, reference.campaign, reference.run, by)
    else:
        raise click.UsageError("Name CAMPAIGN/RUN without a version, or a release as CAMPAIGN@1.")


def _withdraw_run(archive: Archive, campaign: str, run: str, by: Authorship) -> None:
    tombstone = withdraw_run(archive, archive.run(campaign, run), by)
    terminal.say(f"Withdrawn, as {tombstone.reference}.")
    terminal.tell(
        warning("in-release", f"{release.reference} has this run, and no longer serves it.")
        for release in releases_of(archive.campaign(campaign))
        if run in release.record.runs and not release.withdrawal
    )


def _withdraw_release(archive: Archive, campaign: str, number: int, by: Authorship) -> None:
    release = withdraw_release(archive, campaign, number, by)
    terminal.say(f"{release.reference} is withdrawn. Its runs stay in the campaign.")
    if registry := Registry.configured():
        register_dois(archive, campaign, registry, by)
    elif release.doi:
        message = f"DataCite still lists {release.doi}. Repeat this where DataCite is configured."
        terminal.tell([warning("datacite", message)])
