"""Keeping the cache of computed results within its size."""

from contextlib import suppress
from pathlib import Path


def prune(folder: Path, size: int) -> None:
    """Delete the files that were used longest ago, until the rest take at most `size` bytes."""
    files = []
    for path in folder.rglob("*"):
        with suppress(OSError):  # Another process may be replacing it.
            if path.is_file():
                status = path.stat()
                files.append((max(status.st_atime, status.st_mtime), status.st_size, path))
    excess = sum(taken for _, taken, _ in files) - size
    for _, taken, path in sorted(files):
        if excess <= 0:
            return
        with suppress(OSError):
            path.unlink()
            excess -= taken
