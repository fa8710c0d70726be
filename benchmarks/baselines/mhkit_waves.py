"""Wave-by-wave and spectral statistics with MHKiT. It runs in the environment of the peers."""

from pathlib import Path

import numpy as np
import pandas as pd
from mhkit import utils
from mhkit.wave import resource

from benchmarks.measuring import Cost, repeated


def statistics(seconds: np.ndarray, record: np.ndarray, segment: int) -> dict[str, float]:
    elevation = record - record.mean()
    crossings = utils.upcrossing(seconds, elevation)
    heights = utils.heights(seconds, elevation, crossings)
    series = pd.Series(elevation, seconds)
    spectrum = resource.elevation_spectrum(series, 1 / float(seconds[1]), segment, detrend=False)
    found = {
        "waves": heights.size,
        "h_third": np.sort(heights)[-(heights.size // 3) :].mean(),
        "crest": utils.peaks(seconds, elevation, crossings).max(),
        "trough": utils.troughs(seconds, elevation, crossings).min(),
        "t_z": utils.periods(seconds, elevation, crossings).mean(),
        "hm0": resource.significant_wave_height(spectrum),
        "t_p": resource.peak_period(spectrum),
        "t_e": resource.energy_period(spectrum),
        "t_m02": resource.average_zero_crossing_period(spectrum),
    }
    return {name: np.asarray(value).item() for name, value in found.items()}


def measure(path: Path, rounds: int, segment: int) -> Cost:
    return repeated(rounds, statistics, *np.load(path), segment)
