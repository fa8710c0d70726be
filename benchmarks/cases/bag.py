"""Streaming a bag beyond the 4 GB at which zip needs 64 bits, against a checksum of its file.

The bag holds one sparse attachment, so it needs no disk space.
"""

import os
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from archive.archive import Archive
from archive.bags.writing import pack
from archive.campaigns import save_campaign
from archive.home import Home
from archive.ocfl import disk
from archive.releases.contents import Contents
from archive.stored import ATTACHMENTS, StoredFile
from benchmarks.bench import Bench
from benchmarks.measuring import Cost, apart, require, timed
from benchmarks.synthetic import AUTHOR
from benchmarks.table import Row, Target, size
from formats.campaign import Campaign

SMALL = 50_000_000


def with_attachment(archive: Archive, path: Path, sha512: str) -> Contents:
    """The file stands in for an archived one, since storing it would fill in its holes."""
    description = Campaign(id="synthetic", title="Synthetic")
    stored = save_campaign(archive, description, AUTHOR, previous=None)
    file = StoredFile(stored.reference.object_id, ATTACHMENTS + path.name, path, sha512)
    return Contents(replace(stored, files={**stored.files, file.name: file}), (), stored)


def write_sparsely(chunks: Iterable[bytes], path: Path) -> None:
    zeros = bytes(disk.BLOCK)
    with path.open("wb") as file:
        for chunk in chunks:
            file.seek(len(chunk), os.SEEK_CUR) if chunk == zeros else file.write(chunk)


def measure(folder: Path, length: int) -> Cost:
    """Its answer is the cost of the checksum."""
    large, packed = folder / f"{length}.bin", folder / f"{length}.zip"
    large.touch()
    os.truncate(large, length)
    checksum, archive = timed(disk.sha512, large), Archive(Home(folder / str(length)))
    bag = pack(archive, with_attachment(archive, large, checksum.answer), {})
    streaming = timed(write_sparsely, bag.chunks(), packed)
    with zipfile.ZipFile(packed) as read:
        is_whole = read.testzip() is None and max(e.file_size for e in read.infolist()) == length
    require(is_whole and packed.stat().st_size == bag.size, "the bag reads back whole")
    return replace(streaming, answer=checksum)


def run(bench: Bench) -> Iterator[Row]:
    length = bench.size(4.4e9)
    small, large = (apart(measure, bench.folder, each) for each in (SMALL, length))
    work = f"Stream a {size(length)} bag"
    yield Row(work, "SHA-512 of its file", large, large.answer, Target(growth=20), small)
