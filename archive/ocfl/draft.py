"""The next version of an object, as it is built in the staging area."""

import hashlib
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from archive.ocfl import disk, layout
from archive.ocfl.inventory import Inventory
from archive.ocfl.quick_sums import LARGE_BYTES, QuickSums, quick_sum


class Draft:
    """Starts with the files of the newest version. Nothing is stored until it is committed."""

    def __init__(self, base: Inventory, folder: Path, quick_sums: QuickSums) -> None:
        self.base = base
        self.folder = folder / "object"
        self.scratch = folder / "scratch"
        """For files that are needed only while the version is built."""
        self.version = base.newest + 1
        self._before = base.version(base.newest).digests if base.newest else {}
        self.digests = dict(self._before)
        self._staged: set[str] = set()
        self._quick_sums = quick_sums
        self._flushes: dict[str, Future[bytes]] = {}

    @property
    def changed(self) -> bool:
        return self.digests != self._before

    def path(self, name: str) -> Path:
        """Where the file `name` is written. `add` it afterwards."""
        if {"", ".", ".."} & set(name.split("/")):
            raise ValueError(f"{name!r} cannot name a file of an object")
        path = self.folder / f"v{self.version}" / "content" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def add(self, name: str) -> str:
        self._start_flushing(name)
        return self._added(name, disk.sha512(self.path(name)))

    def copy(self, name: str, source: Path) -> str:
        digest = disk.copy_hashing(source, self.path(name))
        self._start_flushing(name)
        return self._added(name, digest)

    def write(self, name: str, data: bytes) -> str:
        self.path(name).write_bytes(data)
        return self._added(name, hashlib.sha512(data).hexdigest())

    def remove(self, prefix: str) -> None:
        """Leave out of this version every file whose name begins with `prefix`."""
        self.digests = {n: d for n, d in self.digests.items() if not n.startswith(prefix)}

    def seal(self, who: str, why: str) -> None:
        """Drop the bytes that the object has already, write the inventories, and flush it all."""
        for name, flush in self._flushes.items():
            quick = flush.result()  # The system reports a failed write only once.
            if name in self.digests:
                self._quick_sums.remember(self.digests[name], quick)
        content: dict[str, str] = {}
        for name in sorted(self._staged):
            digest = self.digests.get(name)
            if digest is None or digest in self.base.manifest or digest in content:
                self.path(name).unlink()
            else:
                content[digest] = name
        version = self.folder / f"v{self.version}"
        version.mkdir(parents=True, exist_ok=True)
        for name, data in self.base.extended(self.digests, content, who, why).files().items():
            (version / name).write_bytes(data)
            (self.folder / name).write_bytes(data)
        declaration = layout.OBJECT_DECLARATION
        (self.folder / declaration).write_bytes(layout.declaration(declaration))
        disk.sync_tree(self.folder)

    def _start_flushing(self, name: str) -> None:
        """The disk takes a large file while the work goes on, and `seal` has less to wait for."""
        if (path := self.path(name)).stat().st_size >= LARGE_BYTES:
            flusher = ThreadPoolExecutor(1)
            self._flushes[name] = flusher.submit(_flush_and_sum, path)
            flusher.shutdown(wait=False)

    def _added(self, name: str, digest: str) -> str:
        self._staged.add(name)
        self.digests[name] = digest
        return digest


def _flush_and_sum(path: Path) -> bytes:
    disk.sync(path)
    return quick_sum(path)
