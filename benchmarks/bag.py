"""Memory and time of streaming a bag, below and beyond the 4 GB at which zip needs 64 bits.

Each bag holds one sparse attachment, so the benchmark needs no disk space. It is streamed in a
fresh process, and then read back by `zipfile`, which checks the attachment's CRC. Time is given as
a ratio to computing the file's SHA-512 in that process.

    python benchmarks/bag.py [--gigabytes N]
"""

import argparse
import multiprocessing
import os
import resource
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from archive.archive import Archive
from archive.authorship import Authorship
from archive.bags.writing import pack
from archive.campaigns import save_campaign
from archive.home import Home
from archive.ocfl import disk
from archive.releases.contents import Contents
from archive.stored import ATTACHMENTS, StoredFile
from formats.campaign import Campaign

ALLOWED_GROWTH_MB = 20


def with_attachment(archive: Archive, path: Path, sha512: str) -> Contents:
    """The file stands in for an archived one, since storing it would fill in its holes."""
    description = Campaign(id="synthetic", title="Synthetic")
    stored = save_campaign(archive, description, Authorship("benchmark"), previous=None)
    file = StoredFile(stored.reference.object_id, ATTACHMENTS + path.name, path, sha512)
    return Contents(replace(stored, files={**stored.files, file.name: file}), (), stored)


def measure(size: int) -> tuple[float, float, bool]:
    """The peak in MB, the time over that of a checksum, and whether the zip reads back whole."""
    with tempfile.TemporaryDirectory() as name:
        large, packed = Path(name, "large.bin"), Path(name, "bag.zip")
        large.touch()
        os.truncate(large, size)
        start = time.process_time()
        sha512 = disk.sha512(large)
        hashing = time.process_time() - start
        archive = Archive(Home(Path(name, "home")))
        bag, zeros = pack(archive, with_attachment(archive, large, sha512), {}), bytes(disk.BLOCK)
        start = time.process_time()
        with packed.open("wb") as file:
            for chunk in bag.chunks():
                file.seek(len(chunk), os.SEEK_CUR) if chunk == zeros else file.write(chunk)
        streaming = time.process_time() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        with zipfile.ZipFile(packed) as read:
            is_whole = read.testzip() is None and max(e.file_size for e in read.infolist()) == size
        megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
        return megabytes, streaming / hashing, is_whole and packed.stat().st_size == bag.size


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--gigabytes", type=float, default=5)
    sizes = (50_000_000, int(parser.parse_args().gigabytes * 1e9))
    print(f"{'bag GB':>7}{'peak MB':>9}{'time/SHA-512':>14}  reads back")
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        found = list(pool.map(measure, sizes))
    for size, (peak, ratio, is_whole) in zip(sizes, found, strict=True):
        print(f"{size / 1e9:>7.2f}{peak:>9.0f}{ratio:>14.2f}  {'yes' if is_whole else 'NO'}")
    (small, _, _), (large, _, _) = found
    return int(large - small > ALLOWED_GROWTH_MB or not all(each[2] for each in found))


if __name__ == "__main__":
    sys.exit(main())
