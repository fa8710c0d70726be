"""What a run costs in bytes, inodes, memory and audit time, for sizing a large archive."""

import math
from collections.abc import Iterator
from pathlib import Path

from django.db import connection

from archive.fixity import verify
from archive.ocfl.ledger import Ledger
from benchmarks import synthetic
from benchmarks.bench import Bench
from benchmarks.measuring import Cost, apart, timed
from benchmarks.table import Figure, size
from portal.startup import start

SMALL_ROWS = 200
COLUMNS = len(synthetic.CHANNELS) + 1


def index_bytes() -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT * FROM pragma_page_count, pragma_page_size")
        return math.prod(cursor.fetchone())


def indexing() -> Cost:
    """Its answer is the bytes by which the database grew."""
    start()
    from portal import index  # It needs Django set up.

    empty = index_bytes()
    return Cost(timed(index.rebuild).seconds, answer=index_bytes() - empty)


def small_runs(bench: Bench) -> Iterator[Figure]:
    count = bench.size(200)
    apart(timed, start)
    archive = synthetic.store(
        bench.home, synthetic.tables(bench.folder / "small", count, SMALL_ROWS)
    )
    index = apart(indexing)
    yield Figure("Index, a run", f"{index.answer / count:,.0f} bytes")
    yield Figure("Indexing a run", f"{index.seconds / count * 1000:.1f} ms")
    run = archive.run(synthetic.CAMPAIGN, "run0")
    inside = archive.store.folder(run.reference.object_id).rglob("*")
    content = run.sources["run0.csv"].size + SMALL_ROWS * COLUMNS * 8
    taken = sum(path.stat().st_blocks * 512 for path in inside) - content
    yield Figure("Disk for a run, besides its source and samples", f"{taken:,} bytes")
    yield Figure("Inodes, a run", f"{len(list(archive.home.archive.rglob('*'))) / count:.1f}")
    yield Figure("Auditing a small run", f"{timed(verify, archive).seconds / count * 1000:.1f} ms")


def large_run(bench: Bench) -> Iterator[Figure]:
    rows = bench.size(400_000)
    archive = synthetic.store(
        bench.folder / "other", synthetic.tables(bench.folder / "big", 1, rows)
    )
    run = archive.run(synthetic.CAMPAIGN, "run0")
    sizes = {"`run.nc`": run.files["run.nc"].size, "Its CSV source": run.sources["run0.csv"].size}
    for name, length in sizes.items():
        yield Figure(f"{name}, a sample", f"{length / rows / COLUMNS:.1f} bytes")
    rate = sum(sizes.values()) / timed(verify, archive).seconds
    yield Figure("Auditing a large run", f"{size(rate)}/s")


def read_ledger(folder: Path) -> int:
    return Ledger(folder).head("")


def long_ledger(bench: Bench) -> Iterator[Figure]:
    count, path = bench.size(1e6), Ledger(bench.folder).path
    empty = apart(timed, read_ledger, bench.folder)
    synthetic.extend_ledger(
        path, [f"synthetic-{n // 500:04}-2025/run{n % 500:04}" for n in range(count)]
    )
    full, name = apart(timed, read_ledger, bench.folder), f"The ledger of {count:,} runs"
    yield Figure(f"{name}, on disk", size(path.stat().st_size))
    yield Figure(f"{name}, in memory", f"{(full.megabytes or 0) - (empty.megabytes or 0):.0f} MB")
    yield Figure(f"{name}, read", f"{full.seconds:.2f} s")


def run(bench: Bench) -> Iterator[Figure]:
    for part in (small_runs, large_run, long_ledger):
        yield from part(bench)
