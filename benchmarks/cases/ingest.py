"""A large table, many small ones, and one ten times as large."""

from collections.abc import Iterator

from benchmarks import ingesting, synthetic
from benchmarks.bench import Bench
from benchmarks.table import Row, Target, size

SMALL_ROWS = 2000


def run(bench: Bench) -> Iterator[Row]:
    large, runs = bench.size(100e6), bench.size(200)
    rows = large // synthetic.BYTES_A_ROW
    ours, theirs = ingesting.beside_pandas(bench, 1, rows, rounds=3)
    yield Row(f"Ingest a {size(large)} CSV", ingesting.BASELINE, ours, theirs, Target(0.8))

    many = ingesting.beside_pandas(bench, runs, SMALL_ROWS, rounds=3)
    yield Row(f"Ingest {runs} small runs", "the same script in a loop", *many, Target(1))

    huge = ingesting.ingest_afresh(bench, synthetic.tables(bench.folder / "huge", 1, 10 * rows))
    ingesting.require_samples(ingesting.archived(bench, 0), 10 * rows, 0)
    work, baseline = f"Ingest a {size(10 * large)} CSV", f"our {size(large)} case"
    yield Row(work, baseline, huge, ours, Target(11, megabytes=500))
