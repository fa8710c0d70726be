"""``tankbook withdraw``."""

import click

from archive.archive import Archive
from archive.authorship import Authorship, local_user
from archive.home import Home
from archive.references import Reference
from archive.runs import withdraw_run
from tankbook import terminal


@click.command("withdraw")
@click.argument("name", metavar="CAMPAIGN/RUN")
@click.option("--reason", metavar="TEXT", required=True, help="Why; the tombstone shows it.")
def command(name: str, reason: str) -> None:
    """Withdraw a run from lists and results. Its versions stay in the archive.

    To keep a run on show but out of the results, give a reason in the run log's exclude column.
    """
    reference = Reference.parse(name)
    if reference.run is None or reference.version:
        raise click.UsageError("Name a run as CAMPAIGN/RUN, without a version.")
    archive = Archive(Home.default())
    run = archive.run(reference.campaign, reference.run)
    tombstone = withdraw_run(archive, run, Authorship(local_user(), reason))
    terminal.say(f"Withdrawn, as {tombstone.reference}.")
