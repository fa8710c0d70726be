"""Putting right what an audit found. Nothing is deleted: what is replaced is set aside.

A file is fetched into the staging area, checked against its digest, and renamed into place. A
lost object is assembled there whole.
"""

import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TypeVar

from archive.archive import Archive
from archive.fixity import list_unlisted
from archive.ocfl import disk, inventory, layout, ledger
from archive.ocfl.damage import REPAIR
from archive.ocfl.inventory import Inventory
from archive.preservation.checks import check_objects, check_root, trusted_inventory
from archive.preservation.copying import begin_alike, folder_of, inventory_in, ledger_in, root_in
from archive.preservation.log import Event, Log
from archive.preservation.places import Folder, Place, place_at
from formats.findings import Finding, RefusalError, note, warning

T = TypeVar("T")

_ROTTEN_BYTES = 4
_NO_COPY = "No copy has it intact. Name one that has with --from."


def repair(archive: Archive, copies: Iterable[str], who: str, audit: Event) -> Event | None:
    """Mend what `audit` found, from these folders or addresses. None if there was nothing to do.

    The event's faults are those that remain. A ledger that has lost its end shows no fault, but
    a copy's is then longer.
    """
    work = _Repair(archive, copies, who)
    return work.run() if audit.faults or work.better_ledger() else None


class _Repair:
    def __init__(self, archive: Archive, copies: Iterable[str], who: str) -> None:
        self.archive, self.store = archive, archive.store
        self.event = Event(action="repair", who=who)
        self.aside = self.store.home.audits / "set-aside" / f"{self.event.started:%Y%m%dT%H%M%S%fZ}"
        self.ledgers = dict(self._ledgers_of(copies))

    def run(self) -> Event:
        try:
            listed = self.store.ledger.heads()
            self._mend_root()
            heads = self.store.ledger.heads()
            relisted = [name for name, newest in heads.items() if newest != listed.get(name)]
            for object_id in dict.fromkeys([*self.store.damage.everything(), *relisted]):
                self._attend(object_id)
            self._move_strays(check_root(self.store))
            self._tell(*check_root(self.store))
        except RefusalError as refusal:
            self._tell(*refusal.findings)
        return Log(self.store.home).record(self.event)

    def better_ledger(self) -> tuple[Place, bytes] | None:
        """A copy whose ledger goes on from this one or corrects it, and what this one should be."""
        ours = _attempt(self.store.ledger.path.read_bytes) or b""
        for copy, theirs in sorted(self.ledgers.items(), key=lambda each: -len(each[1])):
            mended = theirs + ours[len(theirs) :]
            if mended != ours and (mended.startswith(ours) or self._corrects(mended, ours)):
                return copy, mended
        return None

    def _corrects(self, mended: bytes, ours: bytes) -> bool:
        """A few bytes differ, and they change what is listed without dropping what is stored."""
        differing = (
            n for n, (one, other) in enumerate(zip(mended, ours, strict=False)) if one != other
        )
        if len(list(islice(differing, _ROTTEN_BYTES + 1))) > _ROTTEN_BYTES:
            return False
        listed, then = ledger.heads_in(ours), ledger.heads_in(mended)
        dropped = (
            self.store.folder(name) / f"v{n}" for name, n in listed.items() if n > then.get(name, 0)
        )
        return listed != then and not any(map(Path.exists, dropped))

    def _ledgers_of(self, copies: Iterable[str]) -> Iterator[tuple[Place, bytes]]:
        for address in copies:
            try:
                copy = root_in(place_at(address))
                if listing := ledger_in(copy):
                    yield copy, listing
                    continue
                why = "It is not a copy of an archive, or its disk is not mounted."
            except OSError as fault:
                why = f"It cannot be read ({fault.strerror or fault})."
            self._tell(warning("no-copy", why, file=address))

    def _mend_root(self) -> None:
        files = layout.root_files()
        faulty = {str(each.file) for each in check_root(self.store)}
        with self.store.scratch() as scratch, self.store.locked():
            for name in faulty & files.keys():
                self._replace(_staged(scratch, name, files[name]), self.store.root / name)
            path = self.store.ledger.path
            if better := self.better_ledger():
                copy, listing = better
                self._replace(_staged(scratch, path.name, listing), path, source=copy)
        if count := list_unlisted(self.archive):
            self._tell(note("relisted", f"Versions entered again: {count}.", file=path.name))

    def _attend(self, object_id: str) -> None:
        if not self.store.ledger.head(object_id):
            self.store.damage.set(object_id, ())
        elif findings := self._check(object_id):
            self._move_strays(findings, object_id)
            self._mend(object_id)
            self._move_strays(self._check(object_id), object_id)
            remaining = self._check(object_id)
            self._tell(*(_unmended(each) for each in remaining))
            self.event = self.event.adding(objects=1)

    def _check(self, object_id: str) -> tuple[Finding, ...]:
        """Only a check clears a file's name, so none is served on the repair's word."""
        [checked] = check_objects(self.store, [object_id])
        self.store.damage.set(object_id, checked.findings)
        return checked.findings

    def _mend(self, object_id: str) -> None:
        folder, newest = self.store.folder(object_id), self.store.ledger.head(object_id)
        if not (found := self._inventory(object_id, newest)):
            return
        with self.store.scratch() as scratch:
            sources = {
                name: self._fetch(f"{folder_of(object_id)}/{name}", digest, scratch / name)
                for name, digest in found.contents.items()
                if not Folder(folder).holds(name, digest)
            }
            staged = {name: copy for name, copy in sources.items() if copy}
            made = _faulty_inventories(folder, found)
            for name, data in made.items():
                _staged(scratch, name, data)
            with self.store.locked():
                if self.store.ledger.head(object_id) != newest:
                    made = {}  # The commit in between wrote the inventories anew.
                if folder.exists():
                    for name in (*staged, *made):
                        self._replace(scratch / name, folder / name, object_id, staged.get(name))
                else:
                    disk.sync_tree(scratch)
                    self._replace(scratch, folder, object_id, next(iter(staged.values()), None))

    def _inventory(self, object_id: str, newest: int) -> Inventory | None:
        """A copy's must continue what is left here; if nothing is, be of this same archive."""
        ours = trusted_inventory(self.store.folder(object_id), newest)
        if ours and ours.id == object_id and ours.newest >= newest:
            return ours.as_of(newest)
        listed = self.store.ledger.path.read_bytes()
        for copy, listing in self.ledgers.items():
            data = _attempt(inventory_in, copy, folder_of(object_id) / f"v{newest}")
            theirs = inventory.parsed(data)
            if theirs and (ours.leads_to(theirs) if ours else begin_alike(listed, listing)):
                return theirs
        return None

    def _fetch(self, name: str, digest: str, target: Path) -> Place | None:
        """The copy that had it intact."""
        target.parent.mkdir(parents=True, exist_ok=True)
        for copy in self.ledgers:
            if copy.holds(name, digest):
                with copy.open(name) as content, target.open("wb") as file:
                    shutil.copyfileobj(content, file, disk.BLOCK)
                if disk.sha512(target) == digest:
                    disk.sync(target)
                    return copy
                target.unlink()
        return None

    def _replace(
        self, staged: Path, path: Path, object_id: str = "", source: Place | None = None
    ) -> None:
        files = [each for each in (staged, *staged.rglob("*")) if each.is_file()]
        size = sum(each.stat().st_size for each in files)
        if path.is_file():
            with suppress(OSError):  # It may be unreadable, and must not stand in the way.
                self._place_aside(path).hardlink_to(path)
        disk.move_durably(staged, path)
        how = f"Restored from {source.address}." if source else "Written anew."
        self._note("restored", how, path, object_id)
        self.event = self.event.adding(files=len(files), size=size)

    def _move_strays(self, findings: Iterable[Finding], object_id: str = "") -> None:
        for path in (self.store.root / str(each.file) for each in findings if each.code == "stray"):
            with self.store.scratch(), self.store.locked(), suppress(FileNotFoundError):
                shutil.move(path, self._place_aside(path))
                self._note("set-aside", f"Moved to {self.aside}.", path, object_id)
                with suppress(OSError):
                    for parent in path.relative_to(self.store.root).parents[:-1]:
                        (self.store.root / parent).rmdir()

    def _place_aside(self, path: Path) -> Path:
        target = self.aside / path.relative_to(self.store.root)
        target.parent.mkdir(parents=True, exist_ok=True)
        return target

    def _note(self, code: str, message: str, path: Path, object_id: str) -> None:
        finding = self.store.damage.finding(code, message, path, object_id)
        self._tell(finding.model_copy(update={"severity": "note"}))

    def _tell(self, *findings: Finding) -> None:
        self.event = self.event.adding(findings=findings)


def _faulty_inventories(folder: Path, found: Inventory) -> dict[str, bytes]:
    """Those of all versions follow from the newest, so they need no copy. The root's is last."""
    files: dict[str, bytes] = {}
    name = layout.OBJECT_DECLARATION
    if _attempt((folder / name).read_bytes) != layout.declaration(name):
        files[name] = layout.declaration(name)
    for number in range(1, found.newest + 1):
        version, expected = folder / f"v{number}", found.as_of(number)
        if inventory.read_intact(version) == expected:
            pair = inventory.files_of((version / inventory.NAME).read_bytes())
        else:
            pair = expected.files()
            files |= {f"v{number}/{name}": data for name, data in pair.items()}
    return files | (pair if inventory.read_intact(folder) != found else {})


def _staged(scratch: Path, name: str, data: bytes) -> Path:
    (scratch / name).parent.mkdir(parents=True, exist_ok=True)
    disk.write_durably(scratch / name, data)
    return scratch / name


def _attempt(read: Callable[..., T], *arguments: object) -> T | None:
    try:
        return read(*arguments)
    except OSError:
        return None


def _unmended(finding: Finding) -> Finding:
    return finding.model_copy(update={"message": finding.message.replace(REPAIR, _NO_COPY)})
