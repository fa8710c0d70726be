"""The storage root, and the commit that makes a write whole or absent.

A draft is built and flushed in the staging area. Then, under one short lock, the object's id
goes into a journal, the draft is renamed into the root, and the ledger gains a line. Whoever
next finds a journal finishes that commit, if its rename happened, or else tidies up after it.
"""

import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout

from archive.home import Home
from archive.ocfl import disk, inventory, layout, root_format
from archive.ocfl.damage import REPAIR, DamageRegister
from archive.ocfl.draft import Draft
from archive.ocfl.inventory import Inventory
from archive.ocfl.ledger import Entry, Ledger
from archive.ocfl.quick_sums import QuickSums
from archive.references import URN
from formats.findings import RefusalError, error

T = TypeVar("T")

_ATTEMPTS = 5
_POLL_SECONDS = 0.002
"""A commit holds the lock for a few milliseconds."""


class ConflictError(RefusalError):
    """Another writer stored a version first. Nothing was changed."""


class DamageError(RefusalError):
    """Something in the archive is not as it was stored."""


def persistently(work: Callable[[], T]) -> T:
    """Do `work` again, a few times, while other writers get there first."""
    for _ in range(_ATTEMPTS - 1):
        with suppress(ConflictError):
            return work()
    return work()


def damaged(object_id: str, what: str) -> DamageError:
    return DamageError(error("damaged", f"{what} {REPAIR}", file=object_id.removeprefix(URN)))


class Store:
    """Reading creates nothing, so an archive on a read-only disk opens."""

    def __init__(self, home: Home) -> None:
        self.home = home
        self.root = home.archive
        root_format.require_known_root(self.root)
        self.ledger = Ledger(self.root)
        self.damage = DamageRegister(home)
        self.quick_sums = QuickSums(home)
        self._journal = home.staging / "journal"

    def require_root(self) -> None:
        if not (self.root.is_dir() and any(self.root.iterdir())):
            message = (
                "There is no archive here. Set TANKBOOK_HOME, or ingest something first; or, if "
                "it was lost, run tankbook restore."
            )
            raise RefusalError(error("no-archive", message, file=str(self.root)))

    def folder(self, object_id: str) -> Path:
        return self.root / layout.object_path(object_id)

    def inventory(self, object_id: str) -> Inventory | None:
        listed = self.ledger.head(object_id)
        folder = self.folder(object_id)
        if not folder.exists():
            if listed:
                raise damaged(object_id, "The ledger lists it, but it is gone from the archive.")
            return None
        try:
            found = Inventory.read(folder)
        except (OSError, ValueError):
            raise damaged(object_id, "Its inventory cannot be read.") from None
        is_known_bad = self.damage.lists(object_id, folder / inventory.NAME)
        if is_known_bad or found.id != object_id or found.newest < max(listed, 1):
            raise damaged(object_id, "Its inventory is not the one that was stored.")
        return found

    @contextmanager
    def draft(self, object_id: str) -> Iterator[Draft]:
        """The object's next version. Whatever was not committed is gone afterwards."""
        folder = self.home.staging / f"draft-{uuid.uuid4().hex}"
        with self._writing(), self._claimed(folder):
            base = self.inventory(object_id) or Inventory(id=object_id)
            yield Draft(base, folder, self.quick_sums)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A folder in the staging area, which is gone afterwards, or after a crash."""
        folder = self.home.staging / f"draft-{uuid.uuid4().hex}"
        with self._writing(), self._claimed(folder):
            yield folder / "scratch"

    def commit(self, draft: Draft, who: str, why: str) -> None:
        object_id = draft.base.id
        draft.seal(who, why)
        with self.locked():
            self._check_turn(draft)
            disk.write_durably(self._journal, object_id.encode())
            disk.sync(self.home.staging)
            try:
                self._move_in(draft)
            finally:
                self._finish(object_id)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """No commit is under way, or left half done, while this is held."""
        root_format.require_known_root(self.root)  # A newer Tankbook may have come since.
        self.home.create()
        self.home.staging.mkdir(exist_ok=True)
        with FileLock(self.home.staging / "commit.lock").acquire(poll_interval=_POLL_SECONDS):
            if self._journal.exists():
                self._finish(self._journal.read_text(errors="replace"))
            yield

    def recover(self) -> None:
        """Finish or discard what a crash left. On a read-only disk, leave it."""
        if self._journal.exists() or any(self.home.staging.glob("draft-*")):
            with suppress(OSError), self.locked():
                self._remove_abandoned_drafts()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as fault:
            message = (
                f"The archive cannot be written ({fault.strerror or fault}). Check the free space "
                "and permissions there, then repeat this: nothing is half stored."
            )
            raise RefusalError(error("cannot-write", message, file=str(self.home.path))) from fault

    @contextmanager
    def _claimed(self, folder: Path) -> Iterator[None]:
        """A draft's own lock tells recovery that its writer is alive."""
        claim = FileLock(folder / "lock")
        with self.locked():
            folder.mkdir()
            claim.acquire()
        try:
            yield
        finally:
            shutil.rmtree(folder / "object", ignore_errors=True)
            claim.release()
            shutil.rmtree(folder, ignore_errors=True)

    def _remove_abandoned_drafts(self) -> None:
        for folder in self.home.staging.glob("draft-*"):
            with suppress(Timeout, FileNotFoundError):
                with FileLock(folder / "lock", blocking=False):
                    pass
                shutil.rmtree(folder, ignore_errors=True)

    def _check_turn(self, draft: Draft) -> None:
        object_id = draft.base.id
        name = object_id.removeprefix(URN)
        if (spelling := self.ledger.spelling(object_id)) not in (None, object_id):
            message = (
                f"{name} differs only in case from {str(spelling).removeprefix(URN)}, which is "
                "in the archive. Use that spelling, or another id."
            )
            raise RefusalError(error("id-taken", message))
        folder = self.folder(object_id)
        if (folder / f"v{draft.version}").exists():
            message = f"{name} was changed by someone else just now. Look at it, and try again."
            raise ConflictError(error("conflict", message))
        if draft.version > 1 and not inventory.is_intact(folder):
            raise damaged(object_id, "Its inventory does not match its checksum.")

    def _move_in(self, draft: Draft) -> None:
        self._create_root(draft.scratch / "root")
        folder = self.folder(draft.base.id)
        if draft.version > 1:
            (draft.folder / f"v{draft.version}").rename(folder / f"v{draft.version}")
            disk.sync(folder)
            return
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft.folder.rename(folder)
        for parent in folder.parents[: layout.DEPTH + 1]:
            disk.sync(parent)

    def _create_root(self, staged: Path) -> None:
        if self.root.exists() and any(self.root.iterdir()):
            return
        for name, data in (layout.root_files() | {self.ledger.path.name: b""}).items():
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            (staged / name).write_bytes(data)
        disk.sync_tree(staged)
        staged.replace(self.root.resolve())
        disk.sync(self.root.resolve().parent)

    def _finish(self, object_id: str) -> None:
        """Bring the root inventory and the ledger up to the newest version folder."""
        folder = self.folder(object_id)
        newest = max((int(path.name[1:]) for path in folder.glob("v[0-9]*/")), default=0)
        if newest > 1:
            for name in (inventory.NAME, inventory.SIDECAR):
                self._put(folder / name, (folder / f"v{newest}" / name).read_bytes())
        if newest > self.ledger.head(object_id):
            self.ledger.append(Entry(object_id, newest))
        if not newest:
            for parent in folder.parents[: layout.DEPTH]:
                with suppress(OSError):
                    parent.rmdir()
        self._journal.unlink()

    def _put(self, path: Path, data: bytes) -> None:
        temporary = self.home.staging / "incoming"
        disk.write_durably(temporary, data)
        temporary.replace(path)
        disk.sync(path.parent)
