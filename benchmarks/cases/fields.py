"""Flow fields of 100 × 100 three-component vectors, against a numpy script that loads them all."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from pathlib import Path

import netCDF4
import numpy as np

from archive.archive import Archive
from archive.home import Home
from benchmarks import synthetic
from benchmarks.bench import Bench
from benchmarks.measuring import TANKBOOK, apart, command, require, timed
from benchmarks.table import Row, Target
from reporting.engine import evaluate
from reporting.targets import RunTarget

SIDE, RATE = 100, 7.5
TARGET = Target(megabytes=500)


def write(folder: Path, frames: int) -> None:
    """Noise on a regular wave, with a twentieth of the vectors missing."""
    chance, seconds = np.random.default_rng(1), np.arange(frames) / RATE
    with netCDF4.Dataset(folder / "plane.nc", "w") as file:
        for name, unit, values in (("time", "s", seconds), *((n, "mm", range(SIDE)) for n in "yz")):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,)).units = unit
            file[name][:] = values
        file.createVariable("wave", "f8", ("time",)).units = "m"
        file["wave"][:] = wave = np.cos(5.8 * seconds)
        for name in "uvw":
            file.createVariable(name, "f4", ("time", "z", "y")).units = "m/s"
        for index in range(frames):
            vectors = wave[index] + 0.1 * chance.standard_normal((3, SIDE, SIDE), np.float32)
            vectors[:, chance.random((SIDE, SIDE)) < 0.05] = np.nan
            file["u"][index], file["v"][index], file["w"][index] = vectors


def plain_numpy(folder: Path) -> np.ndarray:
    """It takes the means and the six stresses, and returns the means."""
    with netCDF4.Dataset(folder / "plane.nc") as file:
        file.set_auto_mask(False)
        vectors = np.array([file[name][:] for name in "uvw"], np.float64)
    means = np.nanmean(vectors, axis=1)
    vectors -= means[:, None]
    for one, other in combinations_with_replacement(vectors, 2):
        np.nanmean(one * other, axis=0)
    return means


def analyse(name: str) -> bytes:
    run = Archive(Home.default()).run(synthetic.CAMPAIGN, "plane")
    return evaluate(name, RunTarget.stored(run)).file("maps.nc")


def run(bench: Bench) -> Iterator[Row]:
    frames, deposit = bench.size(2000), synthetic.new_deposit(bench.folder / "deposit")
    write(deposit, frames)
    theirs, baseline = apart(timed, plain_numpy, deposit), "means and stresses in plain numpy"
    costs = {"`tankbook ingest`, with start-up, of": command(*TANKBOOK, "ingest", deposit)}
    costs |= {f"`{name}` of": apart(timed, analyse, name) for name in ("field", "phase-average")}
    with netCDF4.Dataset("maps.nc", memory=costs["`field` of"].answer) as maps:
        means = [maps[name][:].filled(np.nan) for name in "uvw"]
    require(np.allclose(means, theirs.answer, 0, 1e-6), "the mean field agrees with numpy's")
    for work, ours in costs.items():
        yield Row(f"{work} {frames:,} frames of vectors", baseline, ours, theirs, TARGET)
