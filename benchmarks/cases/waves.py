"""Wave-by-wave and spectral statistics of a long synthetic sea, against MHKiT."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import peers
from benchmarks.bench import Bench
from benchmarks.measuring import Cost, apart, repeated, require
from benchmarks.table import Row, Target
from tankstats.series import Floats
from tankstats.spectral_parameters import spectral_parameters
from tankstats.spectrum import welch
from tankstats.waves import find_waves

RATE, PEAK_PERIOD = 50, 1.5
AGREEMENT = 2e-3
"""Tankbook scales its spectrum to the record's variance, and MHKiT does not."""


def sea(samples: int) -> Floats:
    """Times and elevations, of a Bretschneider spectrum with random phases."""
    relative = np.fft.rfftfreq(samples, 1 / RATE)[1:] * PEAK_PERIOD
    amplitudes = np.sqrt(relative**-5 * np.exp(-1.25 * relative**-4))
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(amplitudes.size))
    elevation = np.fft.irfft(np.append(0, amplitudes * phases), samples)
    return np.array([np.arange(samples) / RATE, 0.05 * elevation / elevation.std()])


def statistics(seconds: Floats, elevation: Floats) -> dict[str, float | None]:
    waves, spectrum = find_waves(seconds, elevation), welch(seconds, elevation)
    spectral = spectral_parameters(spectrum.frequencies, spectrum.density, spectrum.resolution)
    return vars(spectral) | {
        "waves": waves.count,
        "h_third": waves.mean_of_highest(3),
        "crest": waves.crests.max(),
        "trough": waves.troughs.min(),
        "t_z": waves.mean_period,
        "segment": RATE / spectrum.resolution,
    }


def measure(path: Path, rounds: int) -> Cost:
    return repeated(rounds, statistics, *np.load(path))


def run(bench: Bench) -> Iterator[Row]:
    samples, path, rounds = bench.size(10e6), bench.folder / "sea.npy", bench.rounds(3)
    np.save(path, sea(samples))
    ours = apart(measure, path, rounds)
    peer, segment = "benchmarks.baselines.mhkit_waves:measure", round(ours.answer["segment"])
    theirs = apart(peer, path, rounds, segment, python=peers.python())
    for name, value in theirs.answer.items():
        found, tolerance = ours.answer[name], AGREEMENT / math.sqrt(samples / 10e6)
        require(math.isclose(found, value, rel_tol=tolerance), f"{name} {found} is near {value}")
    work = f"Wave-by-wave and spectral statistics, {samples:,} samples"
    yield Row(work, "MHKiT", ours, theirs, Target(1 / 5))
