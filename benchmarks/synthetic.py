"""The synthetic deposits that the cases store."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import scipy.io
from numpy.typing import NDArray

from archive.archive import Archive
from archive.authorship import Authorship
from archive.home import Home
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from benchmarks.measuring import require

CAMPAIGN = "synthetic"
RATE = 1000
CHANNELS = tuple(f"force{number}" for number in range(8))
BYTES_A_ROW = 94
AUTHOR = Authorship("benchmark")
DIALECTS = {"plain": ",.", "german": ";,", "spaces": " .", "timestamps": ",."}
"""The separator and the decimal mark."""

_ROWS_A_BLOCK = 50_000
_START = np.datetime64("2025-03-14T09:30:00.000")
_DESCRIPTION = f"""\
id: {CAMPAIGN}
title: Synthetic runs
visibility: public
facility: {{name: Synthetic tank, timezone: UTC}}
factors: [speed]
run_defaults:
  process: Tow
  start: "2025"
  operator: unknown
  software: numpy
  computer: unknown
  conditions: {{speed: {{value: 1, units: m s-1}}}}
"""


def new_deposit(folder: Path, reading: str = "") -> Path:
    folder.mkdir(parents=True)
    (folder / "campaign.yaml").write_text(_DESCRIPTION + (reading and f"reading: {reading}\n"))
    return folder


def noise(rows: int, seed: int = 0) -> Iterator[NDArray[np.float64]]:
    """The samples of `write_table`, block by block, with a row for each channel."""
    chance = np.random.default_rng(seed)
    for first in range(0, rows, _ROWS_A_BLOCK):
        yield chance.normal(0, 100, (len(CHANNELS), min(_ROWS_A_BLOCK, rows - first))).round(6)


def write_table(path: Path, rows: int, seed: int = 0, dialect: str = "plain") -> None:
    separator, mark = DIALECTS[dialect]
    has_stamps = dialect == "timestamps"
    headings = ["time" if has_stamps else "time[s]", *(f"{name}[N]" for name in CHANNELS)]
    with path.open("w") as file:
        print(*headings, sep=separator, file=file)
        for first, block in zip(range(0, rows, _ROWS_A_BLOCK), noise(rows, seed), strict=True):
            ticks = first + np.arange(block.shape[1])
            times = _START + ticks if has_stamps else ticks / RATE
            cells = (pa.array(column).cast(pa.string()) for column in (times, *block))
            lines = pc.binary_join_element_wise(*cells, separator).to_pylist()
            print("\n".join(lines).replace(".", mark), file=file)


def tables(folder: Path, runs: int, rows: int, dialect: str = "plain") -> Path:
    """A deposit of ``run0.csv``, ``run1.csv``, …, each seeded with its number."""
    new_deposit(folder)
    for number in range(runs):
        write_table(folder / f"run{number}.csv", rows, number, dialect)
    return folder


def records(folder: Path, **forces: NDArray[np.float64]) -> Path:
    """A deposit of binary files, each with the one channel ``force``."""
    new_deposit(folder, f"{{rate: {RATE}, units: {{force: N}}}}")
    for name, force in forces.items():
        scipy.io.savemat(folder / f"{name}.mat", {"force": force})
    return folder


def store(home: Path, deposit: Path) -> Archive:
    archive = Archive(Home(home))
    report = ingest(archive, from_folder(deposit), Options(AUTHOR))
    require(not report.refused, f"the deposit is stored: {report}")
    return archive


def extend_ledger(path: Path, names: list[str]) -> None:
    """With runs that are not there."""
    with path.open("a") as ledger:
        ledger.writelines(f"2025-03-14T09:30:00Z urn:tankbook:{name} v1\n" for name in names)
