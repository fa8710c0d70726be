"""``tankbook restore``."""

import click

from archive.authorship import local_user
from archive.home import Home
from archive.preservation.backups import restore
from archive.preservation.places import place_at
from portal.preservation import database
from portal.startup import start
from tankbook import terminal
from tankbook.flags import json_flag
from tankbook.preserving import tell_copies


@click.command("restore")
@click.argument("backup")
@json_flag
def command(backup: str, as_json: bool) -> None:
    """Bring a site back from BACKUP, which tankbook backup or tankbook replicate wrote.

    Nothing is overwritten: the archive is restored if TANKBOOK_HOME has none, and the accounts if
    the database has none. Every file is verified. Stop the portal first.
    """
    with terminal.progress("Restoring") as progress:
        event = restore(Home.default(), place_at(backup), database.load, local_user(), progress)
    start()
    from portal import index  # It needs Django set up.

    with terminal.progress("Indexing") as progress:
        index.rebuild(progress)
    tell_copies([event], "Restored from {place}", as_json=as_json)
