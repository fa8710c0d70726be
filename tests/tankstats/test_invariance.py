"""A change of unit, of zero or of the clock's origin changes no finding."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tankstats.convergence import running_statistics
from tankstats.decay import fit_decay
from tankstats.fourier import fit_series
from tankstats.mean_uncertainty import estimate_mean
from tankstats.normality import assess_normality
from tankstats.outliers import generalized_esd
from tankstats.periodicity import estimate_frequency
from tankstats.screening import screen
from tankstats.spectrum import welch
from tankstats.stationarity import assess_stationarity
from tankstats.steady_window import suggest_window
from tankstats.waves import find_waves

SECONDS = np.arange(2000) / 100
ANGLE = 2 * np.pi * 0.83 * SECONDS

noises = st.integers(0, 999).map(lambda seed: np.random.default_rng(seed).normal(size=2000))
scales = st.floats(-9, 9).map(lambda power: 10**power)
offsets = st.floats(-1e4, 1e4)
shifts = st.floats(-1e5, 1e5)


@given(noises, scales, offsets)
def test_the_mean_and_its_uncertainty(x, scale, offset):
    y = scale * (x + offset)
    before, after = estimate_mean(x), estimate_mean(y)
    assert after.mean / scale - offset == pytest.approx(before.mean, abs=1e-9)
    assert after.standard_uncertainty / scale == pytest.approx(before.standard_uncertainty)
    assert running_statistics(y, 20).stds / scale == pytest.approx(running_statistics(x, 20).stds)


@given(noises, scales, offsets)
def test_the_verdicts(noise, scale, offset):
    x = noise + 15 * (np.arange(2000) == 700)
    y = scale * (x + offset)
    assert assess_stationarity(y).tests == assess_stationarity(x).tests
    assert assess_normality(y) == assess_normality(x)
    assert generalized_esd(y).flagged.tolist() == generalized_esd(x).flagged.tolist()
    assert screen(y) == screen(x) != ()


@given(noises, scales, offsets, shifts)
def test_the_spectrum(x, scale, offset, shift):
    before, after = welch(SECONDS, x), welch(SECONDS + shift, scale * (x + offset))
    assert after.frequencies == pytest.approx(before.frequencies)
    assert after.density / scale**2 == pytest.approx(before.density)


@given(noises, scales, offsets, shifts)
def test_the_waves(x, scale, offset, shift):
    before, after = find_waves(SECONDS, x), find_waves(SECONDS + shift, scale * (x + offset))
    assert after.heights / scale == pytest.approx(before.heights)
    assert after.periods == pytest.approx(before.periods, abs=1e-8)


@given(noises, scales, offsets, shifts)
def test_amplitudes_and_relative_phases(noise, scale, offset, shift):
    x, wave = np.cos(ANGLE + 1) + 0.4 * np.cos(2 * ANGLE - 2) + 0.1 * noise, np.cos(ANGLE + 0.3)
    y, later = scale * (x + offset), SECONDS + shift
    before, after = fit_series(SECONDS, x, 0.83, 2), fit_series(later, y, 0.83, 2)
    assert after.amplitudes / scale == pytest.approx(before.amplitudes)
    assert after.phases_against(fit_series(later, wave, 0.83)) == pytest.approx(
        before.phases_against(fit_series(SECONDS, wave, 0.83))
    )
    assert estimate_frequency(later, y) == pytest.approx(estimate_frequency(SECONDS, x))


@given(noises, scales, offsets, shifts)
def test_the_decay(noise, scale, offset, shift):
    x = np.cos(ANGLE) / (1 + 0.2 * SECONDS) + 0.001 * noise
    before, after = fit_decay(SECONDS, x), fit_decay(SECONDS + shift, scale * (x + offset))
    assert after.omega == pytest.approx(before.omega, rel=1e-4)
    assert after.quadratic_damping * scale == pytest.approx(before.quadratic_damping, rel=2e-3)


@settings(max_examples=10)
@given(noises, scales, offsets, shifts)
def test_the_steady_window(noise, scale, offset, shift):
    x = np.interp(SECONDS, [0, 4, 17, 20], [0, 10, 10, 0]) + 0.2 * noise
    after = suggest_window(SECONDS + shift, scale * (x + offset))
    assert np.subtract(after, shift) == pytest.approx(suggest_window(SECONDS, x), abs=0.3)
