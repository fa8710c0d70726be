"""Where a copy lies: in a folder, or on S3-compatible storage. Any failure is an `OSError`."""

import hashlib
import importlib
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from io import BufferedIOBase, BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from archive.ocfl import disk
from formats.findings import RefusalError, error


class Place(ABC):
    """Names are relative, with slashes. A file that is put appears whole or not at all."""

    address: str

    @abstractmethod
    def open(self, name: str) -> AbstractContextManager[BufferedIOBase]: ...

    @abstractmethod
    def put(self, name: str, content: BufferedIOBase) -> None: ...

    @abstractmethod
    def names(self) -> set[str]:
        """Of the files and folders at its top."""

    @abstractmethod
    def inside(self, name: str) -> "Place": ...

    def read(self, name: str) -> bytes | None:
        try:
            with self.open(name) as file:
                return file.read()
        except FileNotFoundError:
            return None

    def write(self, name: str, data: bytes) -> None:
        self.put(name, BytesIO(data))

    def sha512(self, name: str) -> str | None:
        try:
            with self.open(name) as file:
                return hashlib.file_digest(file, "sha512").hexdigest()
        except FileNotFoundError:
            return None

    def holds(self, name: str, digest: str) -> bool:
        """A file that cannot be read counts as damaged, so that it stops no other."""
        try:
            return self.sha512(name) == digest
        except OSError:
            return False

    def require_written(self, name: str, digest: str) -> None:
        if self.sha512(name) != digest:
            message = "What was read back is not what was written. Check that storage, and repeat."
            raise RefusalError(error("bad-copy", message, file=f"{self.address}/{name}"))


class Folder(Place):
    """One writer at a time. It is closed to other accounts if it is created here."""

    INCOMING = ".incoming"

    def __init__(self, path: Path) -> None:
        self.path, self.address = path, str(path)

    def open(self, name: str) -> AbstractContextManager[BufferedIOBase]:
        return (self.path / name).open("rb")

    def put(self, name: str, content: BufferedIOBase) -> None:
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        incoming, target = self.path / self.INCOMING, self.path / name
        try:
            with incoming.open("wb") as file:
                shutil.copyfileobj(content, file, disk.BLOCK)
            disk.sync(incoming)
            disk.forget_cached(incoming)
            disk.move_durably(incoming, target)
        finally:
            incoming.unlink(missing_ok=True)

    def names(self) -> set[str]:
        found = {path.name for path in self.path.iterdir()} if self.path.exists() else set()
        return found - {self.INCOMING, "lost+found"}

    def inside(self, name: str) -> Place:
        return Folder(self.path / name)


class Bucket(Place):
    """Its endpoint and keys come from the ``AWS_*`` variables, as for any S3 client."""

    _PART = 64 << 20
    """An upload has up to 10,000 parts."""

    def __init__(self, address: str, filesystem: Any) -> None:
        self.address, self._filesystem = address, filesystem

    @contextmanager
    def open(self, name: str) -> Iterator[BufferedIOBase]:
        with self._translating(), self._filesystem.open(f"{self.address}/{name}", "rb") as file:
            yield file

    def put(self, name: str, content: BufferedIOBase) -> None:
        with self._translating():
            key = f"{self.address}/{name}"
            file = self._filesystem.open(key, "wb", block_size=self._PART)
            try:
                shutil.copyfileobj(content, file, disk.BLOCK)
            except BaseException:
                file.discard()  # Closing it would publish the part that was written.
                file.closed = True
                raise
            file.close()

    def names(self) -> set[str]:
        with self._translating():
            if not self._filesystem.exists(self.address):
                self._filesystem.ls(urlsplit(self.address).netloc)  # It fails with no such bucket.
                return set()
            return {key.rpartition("/")[2] for key in self._filesystem.ls(self.address)} - {""}

    def inside(self, name: str) -> Place:
        return Bucket(f"{self.address}/{name}", self._filesystem)

    @contextmanager
    def _translating(self) -> Iterator[None]:
        faults = importlib.import_module("botocore.exceptions")
        try:
            yield
        except (faults.BotoCoreError, faults.ClientError) as fault:
            raise OSError(str(fault)) from fault


def place_at(address: str) -> Place:
    """A folder, or ``s3://BUCKET/PREFIX``."""
    if "://" not in address:
        return Folder(Path(address).expanduser().resolve())
    parts = urlsplit(address)
    if parts.scheme != "s3" or not parts.netloc or {"@", ":"} & set(parts.netloc):
        message = (
            "A copy lies in a folder, or at s3://BUCKET/PREFIX. Give the server and the keys in "
            "AWS_ENDPOINT_URL, AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
        )
        raise RefusalError(error("bad-place", message))
    try:
        s3fs = importlib.import_module("s3fs")
    except ImportError:
        message = "S3 storage needs the package s3fs. Install tankbook[s3]."
        raise RefusalError(error("bad-place", message, file=address)) from None
    filesystem = s3fs.S3FileSystem(use_listings_cache=False, skip_instance_cache=True)
    return Bucket(address.rstrip("/"), filesystem)
