"""Runs to analyse, made in memory."""

import numpy as np
import pytest

from formats.recording import Axis, Channel, Recording
from reporting.targets import RunTarget


@pytest.fixture
def run_of():
    """A run of these channels, by default in newtons at 100 Hz. `seconds=None` gives no time."""

    def run(name="run", seconds=..., units="N", **columns):
        channels = tuple(
            Channel(key, np.asarray(values, dtype=float), name=key, units=units)
            for key, values in columns.items()
        )
        times = np.arange(len(channels[0].values)) / 100 if seconds is ... else seconds
        return RunTarget(name, name, {name: name}, Recording("synthetic", (Axis(times, channels),)))

    return run


@pytest.fixture
def noise():
    """Two thousand standard normal values, others at each call."""
    generator = np.random.default_rng(813)
    return lambda: generator.normal(size=2000)
