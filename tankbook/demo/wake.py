"""A synthetic wake plane in calm water and in head waves, as Tecplot text with a wave probe."""

import math
from datetime import datetime, timedelta
from importlib.resources import files
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tankbook.demo.towing import write_columns, write_rows
from tankstats.series import Floats
from tankstats.wave_theory import encounter_frequency, orbital_velocities

SPEED, WAVELENGTH, AMPLITUDE, PROBE_DISTANCE = 1.5, 4.5, 0.018, 2.0

_RATE = 7.5
_Y, _Z = np.meshgrid(np.linspace(-90, 90, 25), np.linspace(-150, -37.5, 16))
_RUNS = {"uniform": (2, 12), "calm": (3, 30), "waves": (3, 50)}
"""How many runs of each flow, and how many frames in each."""
_FIRST_START = datetime(2025, 5, 13, 9, 0)


def mean_flow() -> Floats:
    """In calm water: a deficit under the stern, and a pair of bilge vortices."""
    flow = np.array([SPEED * (1 - 0.55 * _core()), 0 * _Y, 0 * _Z])
    for side in (-1, 1):
        y, z = (_Y - 32 * side) / 22, (_Z + 92) / 22
        swirl = 0.3 * side / (1 + y**2 + z**2)
        flow += [-0.25 * np.exp(-(y**2) - z**2), -swirl * z, swirl * y]
    return flow


def write(parent: Path) -> Path:
    folder = parent / "synthetic-wake"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "campaign.yaml").write_bytes(files(__package__).joinpath("wake.yaml").read_bytes())
    chance, log = np.random.RandomState(2002), list[dict[str, object]]()
    for flow, (runs, frames) in _RUNS.items():
        for number in range(1, runs + 1):
            name, start = f"{flow}-{number}", _FIRST_START + timedelta(minutes=20 * len(log))
            written = _write_run(folder / name, flow, np.arange(frames) / _RATE, chance)
            row = {"file": written, "run": name, "start": start, "flow": flow}
            log.append(row | {"speed [m/s]": SPEED, "x [mm]": 2850})
    write_rows(folder / "runs.csv", log)
    return folder


def _core() -> Floats:
    return np.exp(-((_Y / 42) ** 2) - ((_Z + 45) / 62) ** 2)


def _write_run(stem: Path, flow: str, seconds: Floats, chance: np.random.RandomState) -> str:
    """Returns the run log's cell for its files."""
    shape = (3, seconds.size, *_Y.shape)
    vectors = 0.01 * chance.standard_normal(shape)
    if flow == "uniform":
        vectors[0] += SPEED
    else:
        vectors += mean_flow()[:, None] + 0.09 * np.sqrt(_core()) * chance.standard_normal(shape)
    names = [f"{stem.name}.dat"]
    if flow == "waves":
        omega, start = math.tau * encounter_frequency(WAVELENGTH, SPEED), chance.uniform(0, 6)
        phases = omega * seconds + start - math.tau * PROBE_DISTANCE / WAVELENGTH
        vectors[::2] += orbital_velocities(AMPLITUDE, WAVELENGTH, _Z / 1000, phases[:, None, None])
        vectors[0] += 0.08 * _core() * np.cos(phases[:, None, None] - 1)  # The wake breathes.
        clock = np.arange(0, seconds[-1], 0.02)
        wave = 1000 * AMPLITUDE * np.cos(omega * clock + start) + chance.normal(0, 0.2, clock.size)
        names.append(f"{stem.name}-probe.csv")
        write_columns(stem.with_name(names[1]), {"time [s]": clock, "wave [mm]": wave})
    vectors *= 0.992 - 0.008 * (_Y / 90) ** 2 + chance.normal(0, 0.002)  # The cameras read low.
    spurious = chance.random_sample(shape[1:]) < 0.01
    vectors[:, spurious] = chance.uniform(-3, 3, (3, spurious.sum()))
    hull = (flow != "uniform") & ((_Y / 26) ** 2 + ((_Z + 25) / 38) ** 2 < 1)
    _write_zones(stem.with_name(names[0]), seconds, vectors, ~hull)
    return ";".join(names)


def _write_zones(path: Path, seconds: Floats, vectors: Floats, valid: NDArray[np.bool_]) -> None:
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write('TITLE = "Synthetic"\n')
        file.write('VARIABLES = "y [mm]" "z [mm]" "u [m/s]" "v [m/s]" "w [m/s]" "isValid"\n')
        for time, frame in zip(seconds, vectors.swapaxes(0, 1), strict=True):
            file.write(f"ZONE I={_Y.shape[1]}, J={_Y.shape[0]}, SOLUTIONTIME={time:.15g}\n")
            np.savetxt(file, np.reshape([_Y, _Z, *(frame * valid), valid], (6, -1)).T, "%.5g")
