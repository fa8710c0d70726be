"""What a run costs in bytes, inodes, memory and audit time, for sizing a large archive.

Synthetic runs are stored, indexed and audited. The ledger is a synthetic one of a million runs.
Times are of the processor, so they leave out waiting for the disk.

    python benchmarks/sizing.py [--runs N]
"""

import argparse
import os
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from archive.archive import Archive
from archive.authorship import Authorship
from archive.fixity import verify
from archive.home import Home
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from archive.ocfl import disk
from archive.ocfl.ledger import NAME, Ledger
from portal.startup import start

MILLION = 1_000_000
CHANNELS = 8
DESCRIPTION = """\
id: synthetic-sizing-2025
title: Synthetic runs
facility: {name: Synthetic tank, timezone: UTC}
run_defaults: {process: Tow, start: 2025-03-14 09:30, operator: AB, software: DAQ, computer: x86-64}
"""


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def store(archive: Archive, folder: Path, runs: range, rows: int) -> None:
    folder.mkdir()
    (folder / "campaign.yaml").write_text(DESCRIPTION)
    heading = ",".join(["time [s]", *(f"force{n} [N]" for n in range(CHANNELS))])
    for run in runs:
        noise = np.random.default_rng(run).normal(size=(rows, CHANNELS))
        table = np.column_stack([np.arange(rows) / 100, noise])
        np.savetxt(folder / f"run{run:04}.csv", table, "%.6f", ",", header=heading, comments="")
    assert not ingest(archive, from_folder(folder), Options(Authorship("benchmark"))).refused


def index_bytes() -> int:
    from django.db import connection  # These need Django set up.

    from portal import index

    index.catch_up()
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_database_size(current_database())")
        else:
            cursor.execute("SELECT * FROM pragma_page_count, pragma_page_size")
        return int(np.prod(cursor.fetchone()))


def small_runs(archive: Archive, folder: Path, count: int) -> None:
    store(archive, folder / "first", range(1), 200)
    empty = index_bytes()
    store(archive, folder / "small", range(1, count + 1), 200)
    indexing = seconds(index_bytes)
    print(f"index: {(index_bytes() - empty) / count:.0f} bytes, {indexing / count:.4f} s a run")
    inside = list(archive.store.folder("urn:tankbook:synthetic-sizing-2025/run0001").rglob("*"))
    content = sum(path.stat().st_size for path in inside if path.suffix == ".csv")
    taken = sum(path.stat().st_blocks * 512 for path in inside) - content - 200 * 9 * 8
    print(f"object: {len(inside) + 1} inodes, {taken} bytes besides the source and the samples")
    inodes = sum(1 for _ in archive.home.archive.rglob("*"))
    print(f"archive: {inodes / count:.1f} inodes a run, with the folders above the objects")
    print(f"audit: {seconds(lambda: verify(archive)) / count:.4f} s a small run")


def large_run(archive: Archive, folder: Path) -> None:
    store(archive, folder / "large", range(1), 400_000)
    run = archive.run("synthetic-sizing-2025", "run0000")
    source, netcdf = run.sources["run0000.csv"], run.files["run.nc"]
    print(f"run.nc: {netcdf.size / (400_000 * (CHANNELS + 1)):.1f} bytes a sample")
    print(f"source: {source.size / (400_000 * (CHANNELS + 1)):.1f} bytes a sample")
    audit = seconds(lambda: verify(archive))
    baseline = seconds(lambda: [disk.sha512(file.path) for file in (source, netcdf)])
    rate = (source.size + netcdf.size) / audit / 1e6
    print(f"audit: {rate:.0f} MB/s, {audit / baseline:.2f} times the time of SHA-512 alone")


def resident() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


def hold_ledger(folder: Path) -> str:
    with (folder / NAME).open("w") as file:
        for run in range(MILLION):
            name = f"synthetic-{run // 500:04}-2025/run{run % 500:04}"
            file.write(f"2025-03-14T09:30:00Z urn:tankbook:{name} v1\n")
    ledger, before = Ledger(folder), resident()
    reading = seconds(lambda: ledger.head(""))
    size, memory = ledger.path.stat().st_size / 1e6, (resident() - before) / 1e6
    return f"ledger of a million runs: {size:.0f} MB, {memory:.0f} MB in memory, {reading:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["TANKBOOK_HOME"] = str(folder / "home")
        start()
        small_runs(Archive(Home.default()), folder, runs)
        large_run(Archive(Home(folder / "other")), folder)
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            print(fresh.submit(hold_ledger, folder).result())


if __name__ == "__main__":
    main()
