import math
from dataclasses import replace

import GTC
import numpy as np
import pytest

from tankstats.fourier import FourierSeries, fit_series
from tankstats.uncertainty import harmonics

SERIES = FourierSeries(0.5, 3.0, np.array([2.0, 0.5]), np.array([0.3, -1.0]), 1.0)


def test_longo_24_is_what_a_gain_and_an_offset_do_to_amplitudes():
    seconds = np.arange(400) / 50
    measured = fit_series(seconds, 0.7 + 1.02 * SERIES(seconds), 0.5, 2)
    limits = harmonics.bias_limits(measured, gradient=0.02, mean_bias=0.76)
    assert limits.amplitudes == pytest.approx(measured.amplitudes - SERIES.amplitudes)
    assert limits.zeroth == pytest.approx(2 * (measured.mean - SERIES.mean))
    assert measured.phases == pytest.approx(SERIES.phases)


def test_longo_26_agrees_with_gtc():
    parts = {"distance": (4.4, 0.003), "wavelength": (4.572, 0.02), "time": (0.6, 1e-3)}
    parts["period"] = (1.09, 0.002)
    distance, wavelength, time, period = (GTC.ureal(*pair) for pair in parts.values())
    phase = math.tau * (distance / wavelength - time / period)
    assert harmonics.phase_bias(**parts) == pytest.approx(phase.u)


def test_phases_on_both_sides_of_pi_scatter_little():
    repeats = [replace(SERIES, phases=np.array([a, 0])) for a in (math.pi - 0.01, 0.01 - math.pi)]
    assert harmonics.precision_limits(repeats).phases == pytest.approx([0.02, 0])
    assert abs(harmonics.mean_of_repeats(repeats).phases[0]) == pytest.approx(math.pi)


def test_longo_30_agrees_with_gtc():
    limits = harmonics.HarmonicLimits(0.1, np.array([0.04, 0.01]), np.array([0.02, 0.05]))
    history = GTC.ureal(6, 0.1) / 2
    for n in range(2):
        angle = (n + 1) * math.pi * 0.37 + GTC.ureal(SERIES.phases[n], limits.phases[n])
        history += GTC.ureal(SERIES.amplitudes[n], limits.amplitudes[n]) * GTC.cos(angle)
    assert harmonics.history_limit(SERIES, limits, [0.37]) == pytest.approx([history.u])
