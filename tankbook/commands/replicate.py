"""``tankbook replicate``."""

import click

from archive.archive import Archive
from archive.authorship import local_user
from archive.home import Home
from archive.preservation.places import place_at
from archive.preservation.replicas import known_replicas, replicate
from tankbook import terminal
from tankbook.flags import json_flag
from tankbook.preserving import quick_flag, tell_copies


@click.command("replicate")
@click.argument("copies", nargs=-1, metavar="[COPY]...")
@quick_flag
@json_flag
def command(copies: tuple[str, ...], quick: bool, as_json: bool) -> None:
    """Keep a verified copy of the archive in each COPY: a folder, or s3://BUCKET/PREFIX.

    Each is remembered, for tankbook verify --repair and for a later call with no COPY. A damaged
    file is never copied: it is named, and the exit status is 1. The portal may be running.
    """
    store = Archive(Home.default()).store
    places = [place_at(address) for address in copies or known_replicas(store.home)]
    if not places:
        raise click.UsageError("Name a folder or s3://BUCKET/PREFIX. None is remembered yet.")
    with terminal.progress("Copying") as progress:
        events = [
            replicate(store, place, local_user(), progress, quick=quick, must_exist=not copies)
            for place in places
        ]
    tell_copies(events, "Replicated to {place}", as_json=as_json)
