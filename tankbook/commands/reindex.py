"""``tankbook reindex``."""

import click

from archive.archive import Archive
from archive.fixity import list_unlisted
from archive.home import Home
from formats.english import counted
from portal.startup import start
from tankbook import terminal
from tankbook.flags import json_flag


@click.command("reindex")
@json_flag
def command(as_json: bool) -> None:
    """Rebuild the portal's index from the archive alone. The portal may be running.

    Accounts and roles stay, and what was private stays private. An object that cannot be read is
    named and stops no other; the exit status is then 1.
    """
    archive = Archive(Home.default())
    archive.store.require_root()
    relisted = list_unlisted(archive)
    start()
    from portal import index  # It needs Django set up.

    with terminal.progress("Indexing") as progress:
        index.rebuild(progress)
    census = index.census()
    terminal.tell(census.findings)
    if as_json:
        terminal.print_json({"relisted": relisted, **census.model_dump(mode="json")})
    else:
        if relisted:
            terminal.say(f"Added {counted(relisted, 'version')} to the ledger.")
        campaigns = counted(census.campaigns, "campaign")
        terminal.say(f"Indexed {campaigns} and {counted(census.runs, 'run')}.")
    if census.findings:
        raise click.exceptions.Exit(1)
