"""Time and memory of an upload in pieces to a real ``tankbook serve``, on loopback.

A small file goes first, and then a large one. Memory is the peak of all the site's processes
together, and of the sender. Time is given as a ratio to hashing and copying the same file.

    python benchmarks/upload.py [--megabytes N]
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from archive.ocfl import disk
from portal.startup import start
from tankbook.remote import Portal
from tankbook.sending import upload

SMALL_MB = 64
MOST_GROWTH_MB = 50


def new_token() -> str:
    start()
    from portal.accounts import tokens  # These need Django set up.
    from portal.actors import Actor
    from portal.models import User

    return tokens.create(
        Actor(User.objects.create(username="benchmark")), "upload", read_only=False
    )


@contextmanager
def site() -> Iterator[tuple[str, int]]:
    """Its address, and its group of processes."""
    command = [sys.executable, "-m", "tankbook", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, process_group=0) as server:
        try:
            found = (re.search(r"http://[^/]+", line) for line in server.stdout or ())
            yield next(filter(None, found))[0], server.pid
        finally:
            server.terminate()


def megabytes_of(group: int) -> float:
    listed = subprocess.check_output(["ps", "-A", "-o", "pgid=,rss="], text=True)
    rows = (map(int, line.split()) for line in listed.splitlines())
    return sum(kilobytes for pgid, kilobytes in rows if pgid == group) / 1024


def measure(portal: Portal, group: int, folder: Path, megabytes: int) -> tuple[float, float, float]:
    """The time over that of a copy, and the peaks of the site and the sender in MB."""
    source = folder / "source.bin"
    with source.open("wb") as file:
        file.writelines(os.urandom(1 << 20) for _ in range(megabytes))
    began = time.monotonic()
    digest = disk.copy_hashing(source, folder / "copy.bin")
    copying = time.monotonic() - began
    (folder / "copy.bin").unlink()

    address = f"deposits/{portal.call('POST', 'deposits', {'campaign': 'benchmark'})['id']}"
    began, peak = time.monotonic(), 0.0
    with ThreadPoolExecutor(1) as sender:
        sending = sender.submit(upload, portal, address, {source.name: source})
        while not sending.done():
            peak = max(peak, megabytes_of(group))
            time.sleep(0.1)
        sending.result()
    seconds = time.monotonic() - began
    (arrived,) = (folder / "home").glob(f"{address}/uploads/*")
    if disk.sha512(arrived) != digest:
        sys.exit("The file did not arrive as it was sent.")
    portal.call("DELETE", address)
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds / copying, peak, own / (1 << (20 if sys.platform == "darwin" else 10))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--megabytes", type=int, default=2048)
    sizes, peaks = (SMALL_MB, parser.parse_args().megabytes), []
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"TANKBOOK_HOME": f"{folder}/home", "no_proxy": "127.0.0.1"}
        token = new_token()
        with site() as (url, group):
            print(f"{'file MB':>8}{'time/copy':>11}{'site MB':>9}{'sender MB':>11}")
            for size in sizes:
                ratio, served, sent = measure(Portal(url, token), group, Path(folder), size)
                print(f"{size:>8}{ratio:>11.1f}{served:>9.0f}{sent:>11.0f}")
                peaks.append(served + sent)
    return int(peaks[1] - peaks[0] > MOST_GROWTH_MB)


if __name__ == "__main__":
    sys.exit(main())
