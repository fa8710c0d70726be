"""Time and peak memory of flow fields: 100 × 100 three-component vectors, frame after frame.

Each step runs in a fresh process, on a run and on one with a tenth of its frames. The baseline is a
plain numpy script that loads the same file and takes the means and the six stresses. Time is
processor time, as a ratio to that script's. Memory is the peak of the process. Ingest reads NetCDF
in a second process, which neither figure includes.

    python benchmarks/fields.py [--frames N]
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import combinations_with_replacement
from pathlib import Path

import netCDF4
import numpy as np

from archive.archive import Archive
from archive.authorship import Authorship
from archive.home import Home
from archive.ingest.deposit import from_files
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from formats.facts import MANDATORY, RunFacts
from reporting.engine import evaluate
from reporting.targets import RunTarget

SIDE, RATE = 100, 7.5
LIMIT_MB = 500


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


def plain_numpy(folder: Path) -> None:
    with netCDF4.Dataset(folder / "plane.nc") as file:
        file.set_auto_mask(False)
        vectors = np.array([file[name][:] for name in "uvw"], np.float64)
    vectors -= np.nanmean(vectors, axis=1, keepdims=True)
    for one, other in combinations_with_replacement(vectors, 2):
        np.nanmean(one * other, axis=0)


def store(folder: Path) -> None:
    facts = RunFacts.model_validate(dict.fromkeys(MANDATORY, "Synthetic") | {"start": "2025"})
    deposit, options = (
        from_files([folder / "plane.nc"], "piv"),
        Options(Authorship("benchmark"), facts=facts),
    )
    if (report := ingest(Archive(Home(folder / "home")), deposit, options)).refused:
        raise RuntimeError(report)


def analyse(name: str, folder: Path) -> None:
    run = Archive(Home(folder / "home")).run("piv", "plane")
    evaluate(name, RunTarget.stored(run)).record.model_dump_json()


STEPS: dict[str, Callable[[Path], None]] = {
    "plain numpy": plain_numpy,
    "ingest": store,
    "field": partial(analyse, "field"),
    "phase-average": partial(analyse, "phase-average"),
}


def measure(step: str, folder: Path) -> tuple[float, float]:
    """Seconds and megabytes."""
    start = time.process_time()
    STEPS[step](folder)
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_fresh_process(step: str, folder: Path) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, step, folder).result()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=2000)
    frames, peaks = parser.parse_args().frames, []
    print(f"{'frames':>7}  {'step':<14}{'peak MB':>8}{'time / numpy':>14}")
    for count in (frames // 10, frames):
        with tempfile.TemporaryDirectory(prefix="tankbook-") as folder:
            write(Path(folder), count)
            found = {step: in_fresh_process(step, Path(folder)) for step in STEPS}
        for step, (seconds, peak) in found.items():
            print(f"{count:>7}  {step:<14}{peak:>8.0f}{seconds / found['plain numpy'][0]:>14.2f}")
        peaks += [peak for step, (_, peak) in found.items() if step != "plain numpy"]
    return int(max(peaks) > LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
