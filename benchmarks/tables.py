"""Time and peak memory of ingesting a large CSV, against pandas.read_csv and to_netcdf.

Each runs in a fresh process, start-up included. Ingest does more than the baseline: it also keeps
the original, takes checksums and syncs to disk. Time is processor time, then elapsed time.

    python benchmarks/tables.py [--megabytes N] [--dialect plain|german|spaces|timestamps]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

CHANNELS = 8
ROWS_A_BLOCK = 10_000
START = np.datetime64("2025-03-14T09:30:00.000")
DIALECTS = {
    "plain": (",", ".", ""),
    "german": (";", ",", "sep=';', decimal=','"),
    "spaces": ("  ", ".", r"sep=r'\s+'"),
    "timestamps": (",", ".", "parse_dates=['time']"),
}
"""The separator, the decimal mark, and what pandas has to be told."""
CAMPAIGN = f"""
id: large
title: A synthetic record
facility: {{name: Tank, timezone: UTC}}
run_defaults: {{start: 2025, process: Test, operator: unknown, software: numpy, computer: unknown}}
reading: {{units: {{{", ".join(f"x{n}: N" for n in range(CHANNELS))}}}}}
"""


class Cost(NamedTuple):
    processor: float
    elapsed: float
    megabytes: float


def blocks(dialect: str) -> Iterator[str]:
    separator, mark, _ = DIALECTS[dialect]
    chance = np.random.default_rng(1)
    yield separator.join(["time", *(f"x{n}" for n in range(CHANNELS))]) + "\n"
    for first in range(0, sys.maxsize, ROWS_A_BLOCK):
        ticks = np.arange(first, first + ROWS_A_BLOCK)
        times = START + ticks if dialect == "timestamps" else ticks / 1000
        noise = chance.normal(0, 100, (CHANNELS, ROWS_A_BLOCK)).round(6)
        cells = (pa.array(column).cast(pa.string()) for column in (times, *noise))
        lines = pc.binary_join_element_wise(*cells, separator).to_pylist()
        yield "\n".join([*lines, ""]).replace(".", mark)


def cost_of(code: str, *arguments: str, home: Path) -> Cost:
    began = time.perf_counter()
    environment = os.environ | {"TANKBOOK_HOME": str(home)}
    command = [sys.executable, "-c", code, *arguments]
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"This failed: {code}")
    peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - began, peak)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=100)
    parser.add_argument("--dialect", choices=DIALECTS, default="plain")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        home, deposit = Path(scratch, "home"), Path(scratch, "deposit")
        deposit.mkdir()
        (deposit / "campaign.yaml").write_text(CAMPAIGN)
        with (deposit / "run.csv").open("w") as file:
            for block in blocks(options.dialect):
                file.write(block)
                if file.tell() > options.megabytes * 1e6:
                    break
        ours = cost_of("from tankbook.cli import main; main()", "ingest", str(deposit), home=home)
        baseline = cost_of(
            f"import pandas, sys; pandas.read_csv(sys.argv[1], {DIALECTS[options.dialect][2]})"
            ".to_xarray().to_netcdf(sys.argv[2])",
            *(file.name, str(Path(scratch, "run.nc"))),
            home=home,
        )
    print(f"{options.megabytes} MB, {options.dialect}")
    for name, cost in (("ingest", ours), ("pandas", baseline)):
        print(f"{name}: {cost.processor:.1f} s, {cost.elapsed:.1f} s, {cost.megabytes:.0f} MB")
    print("ratio:", ", ".join(f"{a / b:.2f}" for a, b in zip(ours, baseline, strict=True)))


if __name__ == "__main__":
    main()
