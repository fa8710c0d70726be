"""``tankbook backup``."""

import click

from archive.archive import Archive
from archive.authorship import local_user
from archive.home import Home
from archive.preservation.backups import back_up
from archive.preservation.places import place_at
from portal.preservation import database
from portal.startup import start
from tankbook import terminal
from tankbook.flags import json_flag
from tankbook.preserving import quick_flag, tell_copies


@click.command("backup")
@click.argument("backup")
@quick_flag
@json_flag
def command(backup: str, quick: bool, as_json: bool) -> None:
    """Copy the whole site to BACKUP: a folder, or s3://BUCKET/PREFIX. The portal may be running.

    It takes the archive, accounts, grants, links, the audit trail, the secret key and the
    branding. An earlier backup in that place is brought up to date.
    """
    store, place = Archive(Home.default()).store, place_at(backup)
    store.require_root()
    start()
    rows, who = database.dump(), local_user()
    with terminal.progress("Copying") as progress:
        event = back_up(
            store, place, rows, who, progress, quick=quick, continues=database.continues
        )
    tell_copies([event], "Backed up to {place}", as_json=as_json)
