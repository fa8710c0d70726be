"""Writing so that what is written survives a power cut."""

import hashlib
import os
import sys
import uuid
from pathlib import Path

BLOCK = 1 << 20


def sha512(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha512").hexdigest()


def current_size(path: Path) -> int:
    """NFS may answer `stat` from this host's cache, but asks its server when a file is opened."""
    with path.open("rb") as file:
        return os.fstat(file.fileno()).st_size


def copy_hashing(source: Path, target: Path) -> str:
    """Copy in one pass, and return the SHA-512 of what was written."""
    digest = hashlib.sha512()
    with source.open("rb") as reading, target.open("wb") as writing:
        while block := reading.read(BLOCK):
            digest.update(block)
            writing.write(block)
    return digest.hexdigest()


def write_durably(path: Path, data: bytes, mode: str = "wb") -> None:
    with path.open(mode) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def replace_durably(path: Path, data: bytes, permissions: int = 0o666) -> None:
    """A reader sees the old content or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{uuid.uuid4().hex}")
    try:
        temporary.touch(permissions)
        write_durably(temporary, data)
        move_durably(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def move_durably(source: Path, target: Path) -> None:
    """One rename, into folders that are created as needed."""
    created = [folder for folder in target.parents if not folder.exists()]
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
    for folder in target.parents[: len(created) + 1]:
        sync(folder)


def forget_cached(path: Path) -> None:
    """Where the system allows, have the next reading come from the disk and not from memory."""
    if sys.platform == "linux":
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def sync(path: Path) -> None:
    """Flush a file or a folder's entries to the disk. Windows can do the first only."""
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def sync_tree(folder: Path) -> None:
    """Flush everything in `folder`, leaving out and removing its empty folders."""
    for parent, _, names in os.walk(folder, topdown=False):
        for name in names:
            sync(Path(parent, name))
        if any(Path(parent).iterdir()):
            sync(Path(parent))
        else:
            Path(parent).rmdir()
