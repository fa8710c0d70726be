import json

import numpy as np
import pytest

from tankstats.spectral_parameters import Peak, common_peaks, find_peaks, spectral_parameters
from tankstats.spectrum import welch

SECONDS = np.arange(6200) / 100


@pytest.mark.parametrize("buoy", ["CDiP1", "CDiP6"])
def test_cdip_spectra(shared, buoy):
    case = json.loads((shared / "data/cdip-spectra/ValData2_CDiP.json").read_text())[buoy]
    frequencies, density = np.array(list(case["S"].items()), dtype=float).T
    found = spectral_parameters(frequencies, density, np.array([*case["freqBinWidth"].values()]))
    names = {"Hm0": "hm0", "Te": "t_e", "T0": "t_m02", "Tm": "t_m01", "Tp": "t_p"}
    for theirs, ours in names.items():
        assert getattr(found, ours) == pytest.approx(case["metrics"][theirs], rel=1e-9)
    assert found.energy_width == pytest.approx(case["metrics"]["v"], rel=1e-9)
    assert found.width == pytest.approx(((found.t_m01 / found.t_m02) ** 2 - 1) ** 0.5)
    for order, ours in {"-1": "m_minus_1", "0": "m0", "1": "m1", "2": "m2", "4": "m4"}.items():
        assert getattr(found, ours) == pytest.approx(case["m"][order], rel=1e-9)


def test_wafo_significant_height(sea):
    estimate = welch(*sea)
    found = spectral_parameters(estimate.frequencies, estimate.density, estimate.resolution)
    assert found.hm0 == pytest.approx(4 * 0.47295493383306714)


def peaks_of(values):
    estimate = welch(SECONDS, values)
    return find_peaks(estimate.frequencies, estimate.density, estimate.chance_ratio())


def test_lines_are_found_between_the_bins(simulated):
    lines = np.sin(2 * np.pi * 3.1 * SECONDS) + 2 * np.sin(2 * np.pi * 7.37 * SECONDS)
    peaks = peaks_of(lines + 0.3 * simulated("white", 1, 6200)[0])
    assert [peak.frequency for peak in peaks] == pytest.approx([7.37, 3.1], abs=0.01)


def test_noise_seldom_has_a_peak(simulated):
    assert sum(bool(peaks_of(noise)) for noise in simulated("white", 100, 6200)) <= 15


def test_peaks_are_joined_across_runs():
    found = common_peaks([[Peak(5.0, 1), Peak(3.0, 9)], [Peak(5.1, 3)]], resolution=0.2)
    assert [(peak.frequency, peak.density, peak.runs) for peak in found] == [
        (5.05, 2, 2),
        (3, 9, 1),
    ]
