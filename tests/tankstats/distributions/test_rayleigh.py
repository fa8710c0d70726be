import json

import numpy as np
import pytest
from scipy import stats

from tankstats.distributions import rayleigh
from tankstats.distributions.observations import of_histogram, of_sample
from tankstats.errors import MethodError


@pytest.mark.parametrize(
    ("fraction", "ratio"),
    [(1, 0.8862), (1 / 2, 1.2562), (1 / 3, 1.4157), (0.1, 1.7999), (0.01, 2.3592)],
)
def test_mathewson_equation_2_mean_of_the_highest_fraction(fraction, ratio):
    assert rayleigh.mean_of_highest(fraction) == pytest.approx(ratio, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("longuet_higgins_hp", rayleigh.mean_of_highest),
        ("longuet_higgins_max_exact", rayleigh.expected_maximum),
    ],
)
def test_reference_longuet_higgins(shared, name, function):
    cases = json.loads((shared / "reference/cases.json").read_text(encoding="utf-8"))["cases"]
    case = next(each for each in cases if each["name"] == name)
    (arguments,), (expected,) = case["inputs"].values(), case["expected"].values()
    assert list(map(function, arguments)) == pytest.approx(expected, abs=case["tolerance"]["abs"])


def test_the_highest_of_very_many_waves_nears_its_asymptote():
    root = np.sqrt(np.log(1e9))
    assert rayleigh.expected_maximum(10**9) == pytest.approx(
        root + np.euler_gamma / (2 * root), abs=3e-3
    )


def test_the_least_chi_square_fit_is_the_minimum_of_a_plain_search():
    limits, counts = np.arange(0.0, 13, 2), np.array([90, 160, 130, 70, 35, 20])
    grid = np.linspace(4, 8, 4001)
    cdf = stats.rayleigh.cdf([*limits[:-1], np.inf], scale=grid[:, None] / np.sqrt(2))
    chi_square = stats.chisquare(counts, counts.sum() * np.diff(cdf), axis=1).statistic
    fit = rayleigh.fit_rayleigh_by_chi_square(of_histogram(limits[:-1], limits[1:], counts))
    assert fit.parameters["h_rms"] == pytest.approx(grid[chi_square.argmin()], abs=1e-3)


def test_the_observed_highest_third_splits_a_tie():
    sample = of_sample([1, 2, 3, 3, 3, 3, 3, 4, 8])
    assert rayleigh.observed_mean_of_highest(sample, 1 / 3) == 5
    assert rayleigh.observed_mean_of_highest(sample, 0.1) is None


def test_no_fraction_and_no_waves_are_refused():
    with pytest.raises(MethodError, match="above 0"):
        rayleigh.mean_of_highest(0)
    with pytest.raises(MethodError, match="one wave"):
        rayleigh.expected_maximum(0)
