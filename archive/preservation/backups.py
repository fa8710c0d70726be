"""A backup: a replica in ``archive/``, and in ``site.zip`` all that the archive cannot rebuild.

The database is read before the archive, so every grant's campaign is in the backup. The zip is
replaced last and at once, so a backup that is interrupted leaves the one before it usable.
"""

import hashlib
import tempfile
from collections.abc import Callable
from io import BufferedIOBase
from itertools import filterfalse
from typing import cast

from filelock import FileLock

from archive.home import Home
from archive.ocfl import disk
from archive.ocfl.store import Store
from archive.preservation import site_zip
from archive.preservation.checks import check_objects
from archive.preservation.copying import ARCHIVE, Copying, begin_alike, ledger_in, root_in
from archive.preservation.log import Event, Log
from archive.preservation.places import Folder, Place
from archive.preservation.replicas import logged_copy
from archive.preservation.site_zip import SITE, Dump
from archive.progress import Progress
from formats.findings import Finding, RefusalError, error, note

_AS_IT_WAS = (
    "Whatever was revoked, closed, withdrawn or made private after this copy was made may be open "
    "again. Put that right before others use the portal."
)


def back_up(
    store: Store,
    target: Place,
    database: Dump,
    who: str,
    progress: Progress | None = None,
    *,
    quick: bool = False,
    continues: Callable[[Dump], bool] = lambda earlier: True,
) -> Event:
    """A failure is among the event's findings.

    An earlier zip is replaced only if the database `continues` the one in it. Otherwise the night
    after the database was lost would put an empty one in place of its only copy.
    """

    def copy(event: Event) -> Event:
        if target.names() - {ARCHIVE, SITE}:
            message = "It holds other files. Name a new or empty folder, or an earlier backup."
            raise RefusalError(error("not-a-copy", message, file=target.address))
        if isinstance(target, Folder):
            target.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryFile() as packed:
            site_zip.pack(packed, store.home, database)
            event = Copying(Folder(store.root), target.inside(ARCHIVE), event, quick).run(progress)
            if site_zip.is_ahead(target, continues):
                return event.adding(findings=[_kept_site(target)])
            return event.adding(files=1, size=site_zip.put(target, cast(BufferedIOBase, packed)))

    return logged_copy(store, target, Event(action="backup", who=who), copy)


def restore(
    home: Home,
    source: Place,
    load: Callable[[Dump], bool],
    who: str,
    progress: Progress | None = None,
) -> Event:
    """Bring back the archive if the home has none, and the site if `load` takes its database."""
    root, store = root_in(source), Store(home)
    if not (listing := ledger_in(root)):
        message = "It is neither a backup nor a replica. Name what tankbook backup wrote."
        raise RefusalError(error("no-copy", message, file=source.address))
    ours = ledger_in(Folder(store.root))
    has_archive = bool(Folder(store.root).names())
    if has_archive and not begin_alike(ours, listing):
        message = "Another archive is here. Set TANKBOOK_HOME to a new folder."
        raise RefusalError(error("not-empty", message, file=str(home.path)))
    event = Event(action="restore", who=who, place=source.address)
    with site_zip.opened(source) as site:
        if not has_archive:
            event = _restore_archive(home, root, event, progress)
        has_accounts = site is not None and site_zip.unpack(home, site, load)
    if has_archive and not has_accounts:
        message = (
            "It has its archive, and no account was missing or in the copy; nothing was changed. "
            "Restore into a new folder, or mend files with tankbook verify --repair."
        )
        raise RefusalError(error("not-empty", message, file=str(home.path)))
    notes = {
        "The accounts are restored, and the archive that was here was kept.": has_archive,
        "The accounts that were in the database were kept.": site and not has_accounts,
        "This copy has no accounts. Create some with tankbook user add.": not site,
    }
    kept = [note("kept", text) for text, holds in notes.items() if holds]
    return Log(home).record(event.adding(findings=[*kept, note("as-it-was", _AS_IT_WAS)]))


def _kept_site(target: Place) -> Finding:
    message = (
        "It has accounts, roles or links that this database lacks, and was left as it is. To get "
        "them back, move the database away and run tankbook restore. To give them up, delete it."
    )
    return error("copy-is-ahead", message, file=f"{target.address}/{SITE}")


def _restore_archive(home: Home, root: Place, event: Event, progress: Progress | None) -> Event:
    """It appears with one rename. A repeat goes on with what an interrupted one had copied."""
    home.create()
    staged = home.staging / f"restore-{hashlib.sha256(root.address.encode()).hexdigest()[:16]}"
    with FileLock(home.staging / "restore.lock"):
        staged.mkdir(exist_ok=True)  # Not closed as a copy's folder is: nginx reads the archive.
        event = Copying(root, Folder(staged), event, salvage=True).run(progress)
        disk.move_durably(staged, home.archive.resolve())
    _check_again(Store(home))
    return event


def _check_again(store: Store) -> None:
    """What was known to be damaged was so in the archive that is gone."""
    suspects = store.damage.everything()
    for checked in check_objects(store, filter(store.ledger.head, suspects)):
        store.damage.set(checked.object_id, checked.findings)
    for unlisted in filterfalse(store.ledger.head, suspects):
        store.damage.set(unlisted, ())
