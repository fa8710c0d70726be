"""Copying a storage root as it stood at one line of its ledger, while others go on writing.

A version's folder never changes, so all is read from those. The copy's ledger is written last:
what it lists is there, and has been read back.
"""

import hashlib
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import PurePosixPath

from archive.ocfl import inventory, layout, ledger, root_format
from archive.ocfl.damage import REPAIR
from archive.ocfl.inventory import Inventory
from archive.preservation.log import Event
from archive.preservation.places import Place
from archive.progress import Progress
from archive.references import URN
from formats.findings import RefusalError, error

ARCHIVE = "archive"


def inventory_in(place: Place, folder: PurePosixPath) -> bytes | None:
    """The inventory in `folder`, if it matches its sidecar."""
    data = place.read(str(folder / inventory.NAME))
    is_intact = data and place.read(str(folder / inventory.SIDECAR)) == inventory.sidecar(data)
    return data if is_intact else None


def root_in(place: Place) -> Place:
    """The storage root of a replica, of a backup, or of another home."""
    return place.inside(ARCHIVE) if ARCHIVE in place.names() else place


def folder_of(object_id: str) -> PurePosixPath:
    return PurePosixPath(layout.object_path(object_id).as_posix())


def ledger_in(place: Place) -> bytes:
    """Its whole lines. A root of a newer format is refused."""
    version = root_format.stated(place.read(root_format.NAME) or b"")
    root_format.require_known(version, place.address)
    data = place.read(ledger.NAME) or b""
    return data[: data.rfind(b"\n") + 1]


def begin_alike(one: bytes, other: bytes) -> bool:
    """Whether two ledgers are of the same archive."""
    return one.partition(b"\n")[0] == other.partition(b"\n")[0]


@dataclass
class Copying:
    source: Place
    target: Place
    event: Event
    quick: bool = False
    """Trust what the target's ledger lists."""
    salvage: bool = False
    """Take the good files of a damaged object too, and list it, so that it can be repaired."""

    def run(self, progress: Progress | None = None) -> Event:
        self._require_fit_target()
        theirs, listing = ledger_in(self.target), ledger_in(self.source)
        held, heads = ledger.heads_in(theirs), ledger.heads_in(listing)
        is_trusted = self.quick and begin_alike(theirs, listing)
        self._require_nothing_newer(held, heads)
        self._copy_root_files()
        for done, (object_id, newest) in enumerate(heads.items()):
            if progress:
                progress(done, len(heads), object_id.removeprefix(URN))
            is_there = is_trusted and held.get(object_id) == newest
            if is_there or self._copy_object(object_id, newest) or self.salvage:
                held[object_id] = newest
        self._write(ledger.NAME, ledger.up_to(listing, held))
        return self.event.adding(objects=len(held))

    def _require_fit_target(self) -> None:
        names = self.target.names()
        if names and not names & {layout.ROOT_DECLARATION, root_format.NAME}:
            message = "It holds other files. Name a new or empty folder, or an earlier copy."
            raise RefusalError(error("not-a-copy", message, file=self.target.address))
        if layout.ROOT_DECLARATION in names and not names & {root_format.NAME, ledger.NAME}:
            message = "It is the OCFL root of another program. Name a new or empty folder."
            raise RefusalError(error("not-a-copy", message, file=self.target.address))

    def _require_nothing_newer(self, held: dict[str, int], heads: dict[str, int]) -> None:
        if ahead := [name for name, version in held.items() if version > heads.get(name, 0)]:
            message = (
                f"It holds {ahead[0].removeprefix(URN)}@v{held[ahead[0]]}, which this archive "
                "lacks, and was left as it is. Either it is a copy of another archive, or this "
                "one has lost something: run tankbook verify --repair."
            )
            raise RefusalError(error("copy-is-ahead", message, file=self.target.address))

    def _copy_root_files(self) -> None:
        """They are made afresh, so that damage to them does not spread."""
        files = layout.root_files()
        self._write(root_format.NAME, files[root_format.NAME])
        for name, data in files.items():
            self._write(name, data)

    def _copy_object(self, object_id: str, newest: int) -> bool:
        """Whether the target now has it whole."""
        folder = folder_of(object_id)
        found = self._inventory(object_id, newest)
        if found is None:
            return False
        files = {str(folder / name): digest for name, digest in found.contents.items()}
        bad = {name for name, digest in files.items() if not self.source.holds(name, digest)}
        wanted = {name for name, digest in files.items() if not self.target.holds(name, digest)}
        for name in sorted(bad):
            fate = "was not copied" if name in wanted else "the good copy was kept"
            self._fault(f"It is damaged or missing, and {fate}.", name, object_id)
        if bad & wanted and not self.salvage:
            return False
        for name in sorted(wanted - bad):
            with self.source.open(name) as content:
                self._put(name, content, files[name])
        for name, data in self._inventories(found).items():
            self._write(str(folder / name), data)
        return not bad & wanted

    def _inventory(self, object_id: str, newest: int) -> Inventory | None:
        """The source's, unless it is damaged or the target has another history."""
        folder = folder_of(object_id)
        candidates = (inventory_in(self.source, each) for each in (folder / f"v{newest}", folder))
        found = next(filter(None, map(inventory.parsed, candidates)), None)
        if found is None or found.id != object_id or found.newest < newest:
            message = "It is gone, or its inventory is damaged, and it was not copied."
            self._fault(message, str(folder), object_id)
            return None
        theirs = inventory.parsed(inventory_in(self.target, folder))
        if theirs and not theirs.leads_to(found):
            message = (
                f"{self.target.address} holds another object of this name, and was left as it "
                "is. Copy this archive to a new folder."
            )
            raise RefusalError(error("not-a-copy", message, file=object_id.removeprefix(URN)))
        return found.as_of(newest)

    def _inventories(self, found: Inventory) -> dict[str, bytes]:
        """The root's comes last. One that is damaged in the source follows from the newest."""
        files = {layout.OBJECT_DECLARATION: layout.declaration(layout.OBJECT_DECLARATION)}
        for number in range(1, found.newest + 1):
            data = inventory_in(self.source, folder_of(found.id) / f"v{number}")
            pair = inventory.files_of(data) if data else found.as_of(number).files()
            files |= {f"v{number}/{name}": content for name, content in pair.items()}
        return files | pair

    def _write(self, name: str, data: bytes) -> None:
        if self.target.read(name) != data:
            self.target.write(name, data)
            self._read_back(name, hashlib.sha512(data).hexdigest(), len(data))

    def _put(self, name: str, content: BufferedIOBase, digest: str) -> None:
        self.target.put(name, content)
        self._read_back(name, digest, content.tell())

    def _read_back(self, name: str, digest: str, size: int) -> None:
        self.target.require_written(name, digest)
        self.event = self.event.adding(files=1, size=size)

    def _fault(self, what: str, name: str, object_id: str) -> None:
        place = f"of {object_id.removeprefix(URN)}"
        found = error("damaged", f"{what} {REPAIR}", file=name, place=place)
        self.event = self.event.adding(findings=[found])
