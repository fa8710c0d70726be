"""Proof that nothing has changed: each byte against its digest, each object against the ledger."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from archive.archive import Archive
from archive.ocfl import disk, inventory, layout, ledger
from archive.ocfl.inventory import Inventory
from archive.ocfl.ledger import Entry
from archive.ocfl.store import Store
from archive.references import URN
from formats.findings import Finding, RefusalError, error
from formats.model import Model

_RESTORE = "Restore it from a copy."


class Audit(Model):
    objects: int
    files: int
    size: int
    """In bytes."""
    findings: tuple[Finding, ...]
    """Each names a path relative to the storage root, and the campaign or run that it is of."""


def verify(archive: Archive, progress: Callable[[int, int, str], None] | None = None) -> Audit:
    """Safe while others write: what looks out of order is looked at again under the lock."""
    store = archive.store
    if not (store.root.is_dir() and any(store.root.iterdir())):
        message = "There is no archive here. Set TANKBOOK_HOME, or ingest something first."
        raise RefusalError(error("no-archive", message, file=str(store.root)))
    findings = _settled(store, partial(_root_findings, store))
    contents: list[tuple[str, Path, str]] = []
    heads = store.ledger.heads()
    for object_id in heads:
        findings += _settled(store, partial(_object_findings, store, object_id))
        contents += _contents(store, object_id)
    size = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for done, (file, (read, fault)) in enumerate(
            zip(contents, pool.map(_checked, contents), strict=True)
        ):
            if progress:
                progress(done, len(contents), file[0].removeprefix(URN))
            size += read
            findings += [_finding(store, *fault, file[1], file[0])] if fault else []
    return Audit(objects=len(heads), files=len(contents), size=size, findings=tuple(findings))


def list_unlisted(archive: Archive) -> int:
    """Enter in the ledger the versions that it lacks, as after its loss. Returns their number."""
    store = archive.store

    def unlisted() -> list[Entry]:
        inventories = filter(None, map(_read, layout.object_folders(store.root)))
        versions = sorted(
            (found.version(number).created, number, found.id)
            for found in inventories
            for number in range(store.ledger.head(found.id) + 1, found.newest + 1)
            if found.id.startswith(URN) and store.folder(found.id).is_dir()
        )
        return [Entry(object_id, number) for _, number, object_id in versions]

    if not unlisted():
        return 0
    with store.locked():
        entries = unlisted()
        for entry in entries:
            store.ledger.append(entry)
    return len(entries)


def _settled(store: Store, look: Callable[[], Iterator[Finding]]) -> list[Finding]:
    findings = list(look())
    if not findings:
        return []
    try:
        with store.locked():
            return list(look())
    except OSError:  # A read-only archive has no writers.
        return findings


def _finding(store: Store, code: str, message: str, path: Path, object_id: str = "") -> Finding:
    place = f"of {object_id.removeprefix(URN)}" if object_id else None
    return error(code, message, file=path.relative_to(store.root).as_posix(), place=place)


def _root_findings(store: Store) -> Iterator[Finding]:
    required = {store.root / name for name in (*layout.root_files(), ledger.NAME)}
    for path in sorted(required):
        if not path.is_file():
            yield _finding(store, "missing", f"The file is missing. {_RESTORE}", path)
    objects = {store.folder(object_id) for object_id in store.ledger.heads()}
    for parent, folders, files in os.walk(store.root):
        here = Path(parent)
        for path in (here / name for name in files if here / name not in required):
            yield _finding(store, "stray", "Tankbook did not store this. Move it away.", path)
        if not folders and not files:
            yield _finding(store, "stray", "The folder is empty. Remove it.", here)
        if len(here.relative_to(store.root).parts) == layout.DEPTH:
            for path in (here / name for name in folders if here / name not in objects):
                message = "The ledger does not list this. If it belongs here, run tankbook reindex."
                yield _finding(store, "unlisted", message, path)
            folders.clear()


def _read(folder: Path) -> Inventory | None:
    try:
        return Inventory.read(folder)
    except (OSError, ValueError):
        return None


def _object_findings(store: Store, object_id: str) -> Iterator[Finding]:
    faults = _object_faults(store.folder(object_id), object_id, store.ledger.head(object_id))
    return (_finding(store, *fault, object_id) for fault in faults)


def _object_faults(folder: Path, object_id: str, listed: int) -> Iterator[tuple[str, str, Path]]:
    if not folder.is_dir():
        yield "lost", f"The ledger lists this object, but it is gone. {_RESTORE}", folder
        return
    found = _read(folder)
    versions = [folder / f"v{n + 1}" for n in range(max(listed, found.newest if found else 0))]
    broken = [place for place in (folder, *versions) if not inventory.is_intact(place)]
    for place in broken:
        message = f"It is missing, or does not match its checksum. {_RESTORE}"
        yield "damaged-inventory", message, place / inventory.NAME
    if folder in broken or versions[-1] in broken:
        return
    if found is None or found.id != object_id or found != _read(versions[-1]):
        message = f"It is not the inventory of the newest version. {_RESTORE}"
        yield "damaged-inventory", message, folder / inventory.NAME
        return
    if found.newest > listed:
        yield "unlisted", "The ledger lacks this version. Run tankbook reindex.", versions[-1]
    yield from _file_faults(folder, versions, found)


def _file_faults(
    folder: Path, versions: list[Path], found: Inventory
) -> Iterator[tuple[str, str, Path]]:
    declaration = folder / layout.OBJECT_DECLARATION
    if not declaration.is_file() or declaration.read_bytes() != layout.declaration(
        declaration.name
    ):
        yield "changed", f"The file is missing or has changed. {_RESTORE}", declaration
    expected = {declaration} | {folder / p for paths in found.manifest.values() for p in paths}
    for place in (folder, *versions):
        expected |= {place / inventory.NAME, place / inventory.SIDECAR}
    for path in sorted(folder.rglob("*")):
        if path.is_symlink() or (path.is_file() and path not in expected):
            yield "stray", "Tankbook did not store this. Move it away.", path


def _contents(store: Store, object_id: str) -> list[tuple[str, Path, str]]:
    """By the newest inventory that is intact, so that a damaged one raises no false alarms."""
    folder = store.folder(object_id)
    places = [folder, *(folder / f"v{n}" for n in range(store.ledger.head(object_id), 0, -1))]
    found = next(filter(None, map(_read, filter(inventory.is_intact, places))), None)
    manifest = found.manifest if found else {}
    return [(object_id, folder / p, digest) for digest, paths in manifest.items() for p in paths]


def _checked(file: tuple[str, Path, str]) -> tuple[int, tuple[str, str] | None]:
    """How many bytes were read, and the code and message of any fault."""
    _, path, digest = file
    try:
        size, found = path.stat().st_size, disk.sha512(path)
    except FileNotFoundError:
        return 0, ("missing", f"The file is missing. {_RESTORE}")
    except OSError as fault:
        return 0, ("unreadable", f"The file cannot be read: {fault.strerror}.")
    changed = ("changed", f"The file has changed since it was stored. {_RESTORE}")
    return size, None if found == digest else changed
