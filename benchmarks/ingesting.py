"""``tankbook ingest`` of synthetic tables, beside the pandas script."""

import os
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

import netCDF4
import numpy as np

from archive.archive import Archive
from archive.home import Home
from benchmarks import synthetic
from benchmarks.bench import Bench
from benchmarks.measuring import TANKBOOK, Cost, command, in_turns, require

BASELINE = "`pandas.read_csv`, then `to_netcdf` with zlib level 1"


def beside_pandas(
    bench: Bench, runs: int, rows: int, rounds: int, dialect: str = "plain"
) -> list[Cost]:
    """Tankbook's cost, and the script's."""
    with tempfile.TemporaryDirectory(dir=bench.folder) as output:
        deposit = synthetic.tables(Path(output, "deposit"), runs, rows, dialect)
        script = (sys.executable, "-m", "benchmarks.baselines.pandas_script")
        theirs = partial(command, *script, deposit, output, dialect)
        costs = in_turns(bench.rounds(rounds), partial(ingest_afresh, bench, deposit), theirs)
        for number in range(runs):
            require_samples(archived(bench, number), rows, number)
            require_samples(Path(output, f"run{number}.nc"), rows, number)
    return costs


def ingest_afresh(bench: Bench, deposit: Path) -> Cost:
    shutil.rmtree(bench.home, ignore_errors=True)
    os.sync()  # Or its first fsync would wait for what the preparation wrote.
    return command(*TANKBOOK, "ingest", deposit)


def archived(bench: Bench, number: int) -> Path:
    return Archive(Home(bench.home)).run(synthetic.CAMPAIGN, f"run{number}").files["run.nc"].path


def require_samples(path: Path, rows: int, seed: int) -> None:
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        first = 0
        for block in synthetic.noise(rows, seed):
            span = slice(first, first := first + block.shape[1])
            found = [file[name][span] for name in synthetic.CHANNELS]
            require(np.array_equal(found, block), f"{path} holds the samples that were written")
