import numpy as np
import pytest
from scipy import signal

from tankstats.errors import MethodError
from tankstats.spectrum import suitable_segments, welch

SECONDS = np.arange(6200) / 100


def test_it_is_scipys_estimate_with_the_variance_of_the_record(sea):
    seconds, elevation = sea
    found = welch(seconds, elevation)
    frequencies, density = signal.welch(elevation - elevation.mean(), 4, nperseg=614, detrend=False)
    assert found.frequencies == pytest.approx(frequencies)
    assert found.density / density == pytest.approx(
        elevation.var() / (density.sum() * frequencies[1])
    )


def test_equimar_thirty_segments_scatter_by_18_per_cent(simulated):
    spectra = [welch(SECONDS, record) for record in simulated("white", 100, 6200)]
    shares = np.array([each.density[1:-1] for each in spectra]) / (2 / 100)
    low, high = spectra[0].band(0.95)
    assert spectra[0].scatter == pytest.approx(0.183, abs=0.0005)
    assert shares.std() == pytest.approx(0.183, abs=0.006)
    assert np.mean((low * shares <= 1) & (high * shares >= 1)) == pytest.approx(0.95, abs=0.007)


def test_moments_converge_only_in_a_steady_record(simulated):
    (noise,) = simulated("white", 1, 6200)
    assert welch(SECONDS, noise).moment_changes().max() < 0.05
    doubled = welch(SECONDS, noise * np.where(SECONDS < 31, 1, 2))
    assert doubled.moment_changes() == pytest.approx([1 - 1 / 2.5] * 3, abs=0.04)


def test_segments_with_a_missing_sample_are_left_out_not_closed_up():
    values = np.sin(2 * np.pi * 5 * SECONDS)
    whole = welch(SECONDS, values)
    values[1010:1030] = np.nan
    found = welch(SECONDS, values)
    assert (found.segments, found.skipped) == (28, 2)
    assert found.density == pytest.approx(whole.density, abs=1e-9)


def test_a_frequency_limit_leaves_out_the_variance_above_it():
    values = np.sin(2 * np.pi * 2 * SECONDS) + np.sin(2 * np.pi * 30 * SECONDS)
    found = welch(SECONDS, values, highest=10)
    assert found.density.sum() * found.resolution == pytest.approx(0.5)


def test_a_short_regular_wave_gets_fewer_segments(sea):
    assert suitable_segments(*sea) == 30
    assert suitable_segments(SECONDS, np.sin(2 * np.pi * 0.3 * SECONDS)) == 3


@pytest.mark.parametrize(
    "seconds",
    [np.delete(np.arange(6201) / 100, 3000), np.cumsum(np.where(SECONDS < 30, 0.01, 0.011))],
    ids=["one-sample-dropped", "rate-changes"],
)
def test_uneven_time_is_refused(seconds):
    with pytest.raises(MethodError, match="needs even sampling"):
        welch(seconds, np.sin(seconds))


def test_a_rounded_clock_is_even():
    found = welch(np.round(np.arange(6200) / 128, 3), np.sin(SECONDS))
    assert found.frequencies[-1] == pytest.approx(64, rel=1e-4)


def test_scattered_missing_samples_are_refused():
    with pytest.raises(MethodError, match="cannot close them up"):
        welch(SECONDS, np.where(np.arange(6200) % 100, np.sin(SECONDS), np.nan))


def test_long_segments_are_cut_to_a_quick_length_and_agree_with_scipy():
    values = np.random.default_rng(0).normal(size=4 * 100_003)
    spectrum = welch(np.arange(values.size), values, segments=3)
    _, expected = signal.welch(values - values.mean(), nperseg=200_000, detrend=False)
    assert spectrum.density == pytest.approx(expected * values.var() / expected.sum() * 200_000)
