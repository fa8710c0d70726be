"""A second checksum of large files, so that sending one need not wait for its SHA-512.

XXH3 shows chance damage as surely, and is many times faster. A sum is kept in the cache under the
SHA-512 of the same bytes. It is no proof against forgery, so audits and copies never use it.
"""

from contextlib import suppress
from pathlib import Path

from xxhash import xxh3_128

from archive.home import Home
from archive.ocfl import disk

LARGE_BYTES = 16 << 20

QuickSum = xxh3_128


def quick_sum(path: Path) -> bytes:
    summed = QuickSum()
    with path.open("rb") as file:
        while block := file.read(disk.BLOCK):
            summed.update(block)
    return summed.digest()


class QuickSums:
    """All goes on without them, where the cache is gone or cannot be written."""

    def __init__(self, home: Home) -> None:
        self._folder = home.cache / "quick-sums"

    def recall(self, sha512: str) -> bytes | None:
        try:
            return (self._folder / sha512).read_bytes()
        except OSError:
            return None

    def remember(self, sha512: str, quick: bytes) -> None:
        with suppress(OSError):
            disk.replace_durably(self._folder / sha512, quick)

    def forget(self, sha512: str) -> None:
        with suppress(OSError):
            (self._folder / sha512).unlink()
