"""Large tables that are not plain numbers between commas. Only pandas is told the dialect."""

from collections.abc import Iterator

from benchmarks import ingesting
from benchmarks.bench import Bench
from benchmarks.table import Row

DIALECTS = {"german": "decimal commas", "spaces": "spaces between", "timestamps": "timestamps"}


def run(bench: Bench) -> Iterator[Row]:
    rows = bench.size(1e6)
    for dialect, words in DIALECTS.items():
        costs = ingesting.beside_pandas(bench, 1, rows, 1, dialect)
        yield Row(f"Ingest {rows:,} rows with {words}", ingesting.BASELINE, *costs)
