"""Writing so that what is written survives a power cut."""

import hashlib
import os
from pathlib import Path

BLOCK = 1 << 20


def sha512(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha512").hexdigest()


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
