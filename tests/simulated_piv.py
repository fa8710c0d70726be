"""Simulated flow fields whose answers are known, as NetCDF files."""

import numpy as np
import xarray as xr

from formats.hints import Hints
from reporting.targets import Repeats, RunTarget

X, Z = np.linspace(-37, 37, 9), np.linspace(-100, -25, 8)

# The conditions of Longo et al. (2002), in SI units.
GRAVITY, WAVELENGTH, SPEED, AMPLITUDE, DISTANCE, RATE = 9.8031, 4.572, 1.53, 0.0182, 4.42, 7.5
K = 2 * np.pi / WAVELENGTH
OMEGA = np.sqrt(GRAVITY * K)
ENCOUNTER = OMEGA + K * SPEED
ORBIT = AMPLITUDE * OMEGA * np.exp(K * Z[:, None] / 1000)


def write_field(path, maps, seconds=None, **series):
    """`maps` by component, over (frame, z, x); `series` as name=(values, units) on one clock."""
    variables = {name: (("time", "z", "x"), each, {"units": "m/s"}) for name, each in maps.items()}
    variables |= {name: ("time", each, {"units": unit}) for name, (each, unit) in series.items()}
    coordinates = {"x": ("x", X, {"units": "mm"}), "z": ("z", Z, {"units": "mm"})}
    if seconds is not None:
        coordinates["time"] = ("time", seconds, {"units": "s"})
    xr.Dataset(variables, coordinates).to_netcdf(path)
    return path


def repeats(paths):
    return Repeats(tuple(RunTarget.file(path, Hints()) for path in paths))


def towed_wave(path, chance, frames=200, noise=0.1, spurious=0.05):
    """A probe at x = −DISTANCE, and the flow under ζ = A cos(ωt − kx + start)."""
    seconds, start = np.arange(frames) / RATE, chance.uniform(0, 2 * np.pi)
    angle = ENCOUNTER * seconds[:, None, None] - K * X / 1000 + start
    vectors = np.array([SPEED + ORBIT * np.cos(angle), -ORBIT * np.sin(angle)])
    vectors += noise * ORBIT * chance.standard_normal(vectors.shape)
    wrong = chance.random(vectors.shape[1:]) < spurious
    vectors[:, wrong] = chance.uniform(-2, 2, (2, wrong.sum()))
    probe = 1000 * AMPLITUDE * np.cos(ENCOUNTER * seconds + K * DISTANCE + start)
    probe += chance.normal(0, 0.2, frames)
    return write_field(path, dict(zip("uw", vectors, strict=True)), seconds, wave=(probe, "mm"))
