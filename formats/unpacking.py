"""A binary file that may have been gzipped, as a file that can be read in any order."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from formats.text.source import BLOCK_BYTES, first_bytes, unpacked


@contextmanager
def plain_file(path: Path) -> Iterator[Path]:
    """`path` itself, or a temporary copy of the same name that is unpacked."""
    with path.open("rb") as file:
        is_plain = file.read(8) == first_bytes(path, 8)
    if is_plain:
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="tankbook-") as folder:
        copy = Path(folder, path.name)
        with copy.open("wb") as target:
            target.writelines(unpacked(path, BLOCK_BYTES))
        yield copy
