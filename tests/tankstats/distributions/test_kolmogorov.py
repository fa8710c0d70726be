import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tankstats.distributions import kolmogorov
from tankstats.distributions.bootstrap import p_value
from tankstats.distributions.classes import equal_width
from tankstats.distributions.curve import Curve
from tankstats.distributions.independence import serial_correlation
from tankstats.distributions.normal import fit_lognormal, fit_normal
from tankstats.distributions.observations import of_histogram, of_sample
from tankstats.distributions.rayleigh import fit_rayleigh


def test_mathewson_figure_9_band():
    assert kolmogorov.half_width(12272) == pytest.approx(0.014679, abs=5e-7)


def test_mathewson_figure_3a_band():
    assert kolmogorov.half_width(43, 0.95) == pytest.approx(0.20283, abs=5e-6)


def test_reference_kolmogorov_critical(shared):
    cases = json.loads((shared / "reference/cases.json").read_text(encoding="utf-8"))["cases"]
    case = next(each for each in cases if each["name"] == "kolmogorov_critical")
    found = [kolmogorov.half_width(n, 1 - case["inputs"]["alpha"]) for n in case["inputs"]["n"]]
    assert found == pytest.approx(case["expected"]["D"], abs=case["tolerance"]["abs"])


def test_the_band_is_carried_to_class_probabilities():
    histogram = of_histogram([0, 1, 2], [1, 2, 3], [5, 60, 35])
    lower, upper = kolmogorov.class_band(histogram, 0.1)
    assert lower == pytest.approx([0, 0.4, 0.15])
    assert upper == pytest.approx([0.15, 0.75, 0.45])


@given(seed=st.integers(0, 999), n=st.integers(20, 5000), digits=st.sampled_from([1, 2, 12]))
def test_the_distance_is_scipys_with_ties_or_without(seed, n, digits):
    sample = np.random.default_rng(seed).normal(size=n).round(digits)
    found = kolmogorov.distance(Curve(stats.norm), of_sample(sample))
    assert found == pytest.approx(stats.kstest(sample, "norm").statistic, abs=1e-14)


def test_a_histograms_distance_is_taken_at_its_limits():
    histogram = of_histogram([0, 1, 2], [1, 2, 4], [10, 60, 30])
    assert kolmogorov.distance(Curve(stats.uniform, scale=4), histogram) == pytest.approx(0.2)


def test_the_bootstrap_rejects_3_to_7_percent_of_true_models():
    generator = np.random.default_rng(0)
    p = [
        p_value(fit_lognormal, of_sample(generator.lognormal(0, 0.5, 30)), 19, seed)
        for seed in range(800)
    ]
    assert 0.03 <= np.mean(np.array(p) <= 0.05) <= 0.07


def test_the_bootstrap_agrees_with_scipys_monte_carlo_test():
    sample = np.random.default_rng(3).gamma(12, size=80)
    theirs = stats.goodness_of_fit(stats.norm, sample, statistic="ks", rng=0).pvalue
    assert p_value(fit_normal, of_sample(sample), 999) == pytest.approx(theirs, abs=0.05)


@pytest.mark.parametrize("arrange", [lambda sample: sample, equal_width])
def test_the_bootstrap_tells_a_false_model_from_the_true_one_and_is_seeded(arrange):
    observations = arrange(of_sample(np.random.default_rng(0).rayleigh(size=1000)))
    assert p_value(fit_lognormal, observations, 39) == 1 / 40
    assert p_value(fit_rayleigh, observations, 39) == p_value(fit_rayleigh, observations, 39) > 0.05


def test_nist_lew_serial_correlation(shared):
    lew = np.genfromtxt(shared / "reference/nist_Lew.csv", delimiter=",")
    assert serial_correlation([lew]) == pytest.approx(-0.307304800605679, rel=1e-10)


def test_serial_correlation_pairs_nothing_across_a_gap_or_two_records():
    assert serial_correlation([np.array([1.0, 1, np.nan, -1, -1])]) == 0.5
    assert serial_correlation([np.array([1.0, 1]), np.array([-1.0, -1])]) == 0.5
