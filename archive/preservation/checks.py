"""Each byte against its digest, and each object against the ledger. Nothing here writes.

Others may commit meanwhile: what looks out of order is looked at again under the store's lock.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from archive.ocfl import disk, inventory, layout, ledger, root_format
from archive.ocfl.damage import REPAIR
from archive.ocfl.inventory import Inventory
from archive.ocfl.store import Store
from formats.findings import Finding

_Fault = tuple[str, str, Path]
"""A code, a message, and where."""

_MISSING = "missing", f"The file is missing. {REPAIR}"
_CHANGED = "changed", f"The file has changed since it was stored. {REPAIR}"
_STRAY = "stray", f"Tankbook did not store this, and a repair sets it aside. {REPAIR}"
_UNLISTED = "unlisted", "The ledger does not list this. If it belongs here, run tankbook reindex."

_THREADS = min(os.cpu_count() or 2, 8)


@dataclass(frozen=True)
class Checked:
    object_id: str
    version: int
    files: int
    size: int
    findings: tuple[Finding, ...]


def check_root(store: Store) -> list[Finding]:
    """All that lies outside the objects. Only suspects are looked at under the lock."""
    required = {store.root / name: data for name, data in layout.root_files().items()}
    suspects = sorted({*required, store.ledger.path, *_unexpected(store)})

    def faults() -> Iterator[_Fault]:
        for path in suspects:
            if path in required or path == store.ledger.path:
                yield from _root_file_faults(path, required.get(path))
            else:
                yield from _intruder_faults(store, path)

    return _settled(store, faults)


def check_objects(store: Store, object_ids: Iterable[str]) -> Iterator[Checked]:
    """In the order given, with the files of the next few being read meanwhile."""
    pool = ThreadPoolExecutor(_THREADS)
    pending: deque[Callable[[], Checked]] = deque()
    try:
        for object_id in object_ids:
            pending.append(_begin(store, object_id, pool))
            if len(pending) > 2 * _THREADS:
                yield pending.popleft()()
        yield from (end() for end in pending)
    finally:
        pool.shutdown(cancel_futures=True)


def trusted_inventory(folder: Path, listed: int) -> Inventory | None:
    """The newest one that is intact, so that a damaged one raises no false alarms."""
    places = [folder / f"v{listed}", folder, *(folder / f"v{n}" for n in range(listed - 1, 0, -1))]
    return next(filter(None, map(inventory.read_intact, places)), None)


def _begin(store: Store, object_id: str, pool: ThreadPoolExecutor) -> Callable[[], Checked]:
    folder, version = store.folder(object_id), store.ledger.head(object_id)
    findings = _settled(store, partial(_object_faults, store, object_id), object_id)
    trusted = trusted_inventory(folder, version)
    readings: list[Future[tuple[int, _Fault | None]]] = [
        pool.submit(_read, folder / name, digest)
        for name, digest in (trusted.contents if trusted else {}).items()
    ]

    def end() -> Checked:
        read = [reading.result() for reading in readings]
        findings.extend(store.damage.finding(*fault, object_id) for _, fault in read if fault)
        return Checked(object_id, version, len(read), sum(n for n, _ in read), tuple(findings))

    return end


def _settled(
    store: Store, look: Callable[[], Iterator[_Fault]], object_id: str = ""
) -> list[Finding]:
    faults = list(look())
    if faults:
        try:
            with store.locked():
                faults = list(look())
        except OSError:  # A read-only archive has no writers.
            pass
    return [store.damage.finding(*fault, object_id) for fault in faults]


def _unexpected(store: Store) -> Iterator[Path]:
    """The empty folder that a lost object leaves is part of that fault, not another."""
    objects = {store.folder(object_id) for object_id in store.ledger.heads()}
    holders = cache(lambda: {parent for folder in objects for parent in folder.parents})
    for parent, folders, files in os.walk(store.root):
        here = Path(parent)
        yield from (here / name for name in files)
        if not folders and not files and here not in holders():
            yield here
        if len(here.relative_to(store.root).parts) == layout.DEPTH:
            yield from (here / name for name in folders if here / name not in objects)
            folders.clear()


def _root_file_faults(path: Path, expected: bytes | None) -> Iterator[_Fault]:
    """The description is that of the Tankbook that made the archive, so its words may differ."""
    if not path.is_file():
        yield *_MISSING, path
    elif path.name == root_format.NAME:
        if not root_format.stated(path.read_bytes()):
            yield *_CHANGED, path
    elif path.name not in (layout.DESCRIPTION, ledger.NAME) and path.read_bytes() != expected:
        yield *_CHANGED, path


def _intruder_faults(store: Store, path: Path) -> Iterator[_Fault]:
    if not path.is_dir():
        if os.path.lexists(path):
            yield *_STRAY, path
    elif not (found := inventory.read_intact(path)) or store.folder(found.id) != path:
        is_object = (path / layout.OBJECT_DECLARATION).exists() and not found
        in_place_of_one = len(path.relative_to(store.root).parts) > layout.DEPTH
        if in_place_of_one or not any(path.iterdir()):
            yield *(_UNLISTED if is_object else _STRAY), path
    elif not store.ledger.head(found.id):
        yield *_UNLISTED, path


def _object_faults(store: Store, object_id: str) -> Iterator[_Fault]:
    folder, listed = store.folder(object_id), store.ledger.head(object_id)
    if not folder.is_dir():
        yield "lost", f"The ledger lists this object, but it is gone. {REPAIR}", folder
        return
    found = inventory.read_intact(folder)
    versions = [folder / f"v{n + 1}" for n in range(max(listed, found.newest if found else 0))]
    broken = [place for place in (folder, *versions) if not inventory.is_intact(place)]
    for place in broken:
        message = f"It is missing, or does not match its checksum. {REPAIR}"
        yield "damaged-inventory", message, place / inventory.NAME
    if folder in broken or versions[-1] in broken:
        return
    if found is None or found.id != object_id or found != inventory.read_intact(versions[-1]):
        message = f"It is not the inventory of the newest version. {REPAIR}"
        yield "damaged-inventory", message, folder / inventory.NAME
        return
    if found.newest > listed:
        yield "unlisted", "The ledger lacks this version. Run tankbook reindex.", versions[-1]
    yield from _file_faults(folder, versions, found)


def _file_faults(folder: Path, versions: list[Path], found: Inventory) -> Iterator[_Fault]:
    declaration = folder / layout.OBJECT_DECLARATION
    yield from _root_file_faults(declaration, layout.declaration(declaration.name))
    expected = {declaration} | {folder / name for name in found.contents}
    for place in (folder, *versions):
        expected |= {place / inventory.NAME, place / inventory.SIDECAR}
    holders = {parent for path in expected for parent in path.parents}
    for path in sorted(folder.rglob("*")):
        is_holder = path.is_dir() and (path in holders or any(path.iterdir()))
        if path.is_symlink() or not (is_holder or (path in expected and path.is_file())):
            yield *_STRAY, path


def _read(path: Path, digest: str) -> tuple[int, _Fault | None]:
    """How many bytes were read, and any fault."""
    try:
        size, found = path.stat().st_size, disk.sha512(path)
    except FileNotFoundError:
        return 0, (*_MISSING, path)
    except OSError as fault:
        return 0, ("unreadable", f"The file cannot be read: {fault.strerror}.", path)
    return size, None if found == digest else (*_CHANGED, path)
