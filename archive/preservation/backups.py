"""A backup: a replica in ``archive/``, and in ``site.zip`` all that the archive cannot rebuild.

The database is read before the archive, so every grant's campaign is in the backup. The zip is
replaced last and at once, so a backup that is interrupted leaves the one before it usable.
"""

import hashlib
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from filelock import FileLock

from archive.home import Home
from archive.ocfl import disk
from archive.ocfl.store import Store
from archive.preservation.copying import ARCHIVE, Copying, begin_alike, ledger_in, root_in
from archive.preservation.log import Event, Log
from archive.preservation.places import Folder, Place
from archive.preservation.replicas import logged_copy
from archive.progress import Progress
from formats.findings import RefusalError, error, note

SITE = "site.zip"
DATABASE = "database.jsonl"

_KEY = "secret-key"
_KEPT = (_KEY, "branding", "replicas.txt", "audits/log.jsonl")
"""The files and folders of the home that go in the zip."""


def back_up(
    store: Store,
    target: Place,
    database: Iterable[bytes],
    who: str,
    progress: Progress | None = None,
    *,
    quick: bool = False,
) -> Event:
    """`database` gives the lines of its dump. A failure is among the event's findings."""

    def copy(event: Event) -> Event:
        if target.names() - {ARCHIVE, SITE}:
            message = "It holds other files. Name a new or empty folder, or an earlier backup."
            raise RefusalError(error("not-a-copy", message, file=target.address))
        if isinstance(target, Folder):
            target.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryFile() as packed:
            with zipfile.ZipFile(
                packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
            ) as site:
                _pack(site, store.home, database)
            event = Copying(Folder(store.root), target.inside(ARCHIVE), event, quick).run(progress)
            packed.seek(0)
            digest, size = hashlib.file_digest(packed, "sha512").hexdigest(), packed.tell()
            packed.seek(0)
            target.put(SITE, packed)
        if isinstance(target, Folder):
            (target.path / SITE).chmod(0o600)
        if target.sha512(SITE) != digest:
            message = "What was read back is not what was written. Check that storage, and repeat."
            raise RefusalError(error("bad-copy", message, file=f"{target.address}/{SITE}"))
        return event.adding(files=1, size=size)

    return logged_copy(store, target, Event(action="backup", who=who), copy)


def restore(
    home: Home,
    source: Place,
    load: Callable[[Iterable[bytes]], bool],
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
    with _site_of(source) as site:
        if not has_archive:
            event = _restore_archive(home, root, event, progress)
        has_accounts = site is not None and _restore_site(home, site, load)
    if has_archive and not has_accounts:
        message = (
            "It has its archive, and no account was missing or in the copy; nothing was changed. "
            "Restore into a new folder, or mend files with tankbook verify --repair."
        )
        raise RefusalError(error("not-empty", message, file=str(home.path)))
    notes = {
        "The archive that was here was kept.": has_archive,
        "The accounts that were in the database were kept.": site and not has_accounts,
        "This copy has no accounts. Create some with tankbook user add.": not site,
    }
    event = event.adding(findings=[note("kept", text) for text, holds in notes.items() if holds])
    return Log(home).record(event)


def _pack(site: zipfile.ZipFile, home: Home, database: Iterable[bytes]) -> None:
    with site.open(DATABASE, "w", force_zip64=True) as file:
        file.writelines(database)
    for kept in (home.path / name for name in _KEPT):
        for path in filter(Path.is_file, [kept, *sorted(kept.rglob("*"))]):
            site.write(path, path.relative_to(home.path))


@contextmanager
def _site_of(source: Place) -> Iterator[zipfile.ZipFile | None]:
    """It is checked whole before anything is restored."""
    if SITE not in source.names():
        yield None
        return
    with tempfile.TemporaryFile() as packed:
        with source.open(SITE) as content:
            shutil.copyfileobj(content, packed)
        if not _is_sound(packed):
            message = f"It is damaged. Take another backup, or restore {ARCHIVE}/ alone."
            raise RefusalError(error("damaged", message, file=f"{source.address}/{SITE}"))
        with zipfile.ZipFile(packed) as site:
            yield site


def _is_sound(packed: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(packed) as site:
            return site.testzip() is None and DATABASE in site.namelist()
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
        return False


def _restore_archive(home: Home, root: Place, event: Event, progress: Progress | None) -> Event:
    """It appears with one rename. A repeat goes on with what an interrupted one had copied."""
    home.create()
    staged = home.staging / f"restore-{hashlib.sha256(root.address.encode()).hexdigest()[:16]}"
    with FileLock(home.staging / "restore.lock"):
        event = Copying(root, Folder(staged), event, salvage=True).run(progress)
        disk.move_durably(staged, home.archive.resolve())
    return event


def _restore_site(
    home: Home, site: zipfile.ZipFile, load: Callable[[Iterable[bytes]], bool]
) -> bool:
    """The files come after the database's last row, and before it is committed."""

    def lines() -> Iterator[bytes]:
        with site.open(DATABASE) as dump:
            yield from dump
        for name in site.namelist():
            path = home.path / name
            is_kept = any(Path(name).is_relative_to(kept) for kept in _KEPT)
            if is_kept and ".." not in Path(name).parts and (name == _KEY or not path.exists()):
                disk.replace_durably(path, site.read(name), 0o600 if name == _KEY else 0o666)

    return load(lines())
