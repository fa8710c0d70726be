"""``tankbook verify`` against ``sha512sum`` on the same files, on two cores.

Both are timed as commands, start-up included, with the files in the page cache. The archive holds
synthetic objects of two files each. It exits 1 above the target ratio, or if a changed byte is
missed. Run it on a quiet machine, since it depends on having both cores.

    python benchmarks/verify.py [--gigabytes N] [--objects N]
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from archive.home import Home
from archive.ocfl.store import Store

TARGET = 0.7
REPEATS = 2


def fill(home: Home, objects: int, size: int) -> list[Path]:
    store, noise = Store(home), os.urandom(size // objects // 2)
    for number in range(objects):
        with store.draft(f"urn:tankbook:synthetic/r{number}") as draft:
            for name in ("run.nc", "source/run.bin"):
                draft.write(name, f"{number} {name}".encode() + noise)
            store.commit(draft, "benchmark", "Synthetic")
    return [path for path in home.archive.glob("*/*/*/*/v1/content/**/*") if path.is_file()]


def timed(command: list[str]) -> tuple[float, float]:
    """Elapsed and processor time, in seconds."""
    start, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--gigabytes", type=float, default=3)
    parser.add_argument("--objects", type=int, default=100)
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with tempfile.TemporaryDirectory() as name:
        os.environ["TANKBOOK_HOME"] = name
        files = fill(Home.default(), options.objects, int(options.gigabytes * 1e9))
        verify = [sys.executable, "-m", "tankbook", "verify"]
        theirs = min(timed(["sha512sum", *map(str, files)]) for _ in range(REPEATS))
        ours = min(timed(verify) for _ in range(REPEATS))
        with files[-1].open("r+b") as file:
            file.write(b"!")
        is_found = subprocess.run(verify, capture_output=True).returncode == 1
    print(f"{options.gigabytes:g} GB in {len(files)} files   elapsed s   processor s")
    for label, (elapsed, used) in (("tankbook verify", ours), ("sha512sum", theirs)):
        print(f"{label:<20}{elapsed:>11.2f}{used:>14.2f}")
    print(f"{'ratio':<20}{ours[0] / theirs[0]:>11.2f}{ours[1] / theirs[1]:>14.2f}")
    print(f"A changed byte is {'found' if is_found else 'MISSED'}.")
    return int(ours[0] / theirs[0] > TARGET or not is_found)


if __name__ == "__main__":
    sys.exit(main())
