import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tankstats.distributions.classes import equal_count
from tankstats.distributions.observations import of_histogram, of_sample
from tankstats.distributions.ranking import FAMILIES, rank_fits
from tankstats.distributions.weibull import fit_weibull_2p, fit_weibull_3p


def by_family(observations):
    return {judged.family: judged for judged in rank_fits(observations).fits}


def heights(seed, n=300):
    return 0.2 + np.random.default_rng(seed).weibull(1.7, n)


@pytest.fixture(scope="module")
def buoy(shared):
    values = np.loadtxt(shared / "data/ndbc-44007/A.txt", delimiter=";", skiprows=1, usecols=1)
    expected = json.loads((shared / "data/expected.json").read_text(encoding="utf-8"))
    return by_family(of_sample(values)), expected["ndbc-44007"]


@pytest.mark.parametrize("family", ["lognormal", "rayleigh", "pearson"])
def test_ndbc_44007_fits(buoy, family):
    fits, expected = buoy
    found = {**fits[family].fit.parameters, "ks_distance": fits[family].ks_distance}
    assert {key: found[key] for key in expected[family]} == pytest.approx(expected[family], 1e-10)


def test_haselsteiner_and_thoben_weibull_of_ndbc_44007(buoy):
    fits, expected = buoy
    published = expected["published"]["weibull_3p_mle"]
    assert fits["weibull_3p_mle"].fit.parameters == pytest.approx(published, abs=5e-5)


def test_ndbc_44007_is_nearest_log_normal_and_pearson_leaves_out_a_tenth(buoy):
    fits, _ = buoy
    assert next(iter(fits)) == "lognormal"
    assert not fits["lognormal"].inside_band
    assert fits["pearson"].fit.title == "Pearson VI"
    assert fits["pearson"].outside_support == pytest.approx(0.106, abs=5e-4)


@pytest.mark.parametrize("shape", [1.3, 2, 3.6, 8])
@pytest.mark.parametrize("n", [500, 20_000])
def test_weibull_fits_are_at_least_as_likely_as_scipys(shape, n):
    sample = 1 + 2 * np.random.default_rng(0).weibull(shape, n)
    for fitter, fixed in ((fit_weibull_2p, {"floc": 0}), (fit_weibull_3p, {})):
        theirs = stats.weibull_min.logpdf(sample, *stats.weibull_min.fit(sample, **fixed)).sum()
        assert np.log(fitter(of_sample(sample)).curve.pdf(sample)).sum() >= theirs - 1e-6


def test_a_weibull_shape_below_one_puts_the_location_at_the_smallest_value():
    sample = 3 + np.random.default_rng(0).weibull(0.7, 5000)
    found = fit_weibull_3p(of_sample(sample)).parameters
    assert found["location"] == sample.min()
    assert (found["shape"], found["scale"]) == pytest.approx((0.7, 1), rel=0.04)


def test_a_family_that_cannot_fit_says_why_and_the_rest_are_ranked():
    ranking = rank_fits(of_sample(-np.random.default_rng(0).lognormal(size=500)))
    assert "above zero" in ranking.not_fitted["lognormal"]
    assert "to the left" in ranking.not_fitted["weibull_3p_mle"]
    assert {judged.family for judged in ranking.fits} == {"pearson", "normal"}


def test_negative_values_are_left_out_of_the_log_normal_but_count_against_it():
    positive = np.random.default_rng(0).lognormal(1, 0.4, 900)
    judged = by_family(of_sample([*positive, *np.linspace(-1, 0, 100)]))["lognormal"]
    logs = np.log(positive)
    assert judged.fit.parameters == pytest.approx({"mu": logs.mean(), "sigma": logs.std()})
    assert judged.outside_support == 0.1
    assert judged.ks_distance >= 0.1


@pytest.mark.parametrize(
    ("family", "known", "parameters"),
    [
        ("lognormal", stats.lognorm(0.6, scale=np.exp(1.5)), {"mu": 1.5, "sigma": 0.6}),
        ("normal", stats.norm(20, 3), {"mu": 20, "sigma": 3}),
        ("rayleigh_min_chi_square", stats.rayleigh(scale=np.sqrt(30)), {"h_rms": np.sqrt(60)}),
        ("weibull_2p_mle", stats.weibull_min(1.4, 0, 6), {"shape": 1.4, "scale": 6}),
        ("weibull_3p_mle", stats.weibull_min(1.6, 3, 6), {"shape": 1.6, "scale": 6, "location": 3}),
    ],
)
def test_coarse_classes_do_not_bias_a_histograms_fit(family, known, parameters):
    limits = np.arange(0, 120, 2.0)
    counts = np.round(1e7 * np.diff(known.cdf(limits)))
    judged = by_family(of_histogram(limits[:-1], limits[1:], counts))[family]
    assert judged.fit.parameters == pytest.approx(parameters, rel=1e-4)
    assert judged.inside_band


def test_chi_square_is_scipys_on_the_same_classes():
    sample = np.random.default_rng(0).normal(size=2000)
    classes, judged = equal_count(of_sample(sample)), by_family(of_sample(sample))["normal"]
    cdf = stats.norm.cdf([-np.inf, *classes.limits[1:-1], np.inf], *stats.norm.fit(sample))
    theirs = stats.chisquare(classes.counts, 2000 * np.diff(cdf))
    assert (judged.chi_square, judged.chi_square_dof) == (pytest.approx(theirs.statistic), 39 - 3)


@settings(max_examples=15)
@given(seed=st.integers(0, 99), power=st.floats(-9, 9))
def test_a_change_of_unit_scales_every_fit(seed, power):
    plain, scaled = (by_family(of_sample(heights(seed) * k)) for k in (1, 10**power))
    for family in FAMILIES:
        assert scaled[family].ks_distance == pytest.approx(plain[family].ks_distance, abs=1e-6)
        median = scaled[family].fit.curve.quantile(0.5) / 10**power
        assert median == pytest.approx(plain[family].fit.curve.quantile(0.5), rel=1e-6)


@settings(max_examples=15)
@given(seed=st.integers(0, 99), offset=st.floats(-1e7, 1e7))
def test_an_offset_only_moves_the_fits_that_have_a_location(seed, offset):
    plain, moved = (by_family(of_sample(heights(seed) + c)) for c in (0, offset))
    for family in ("normal", "pearson", "weibull_3p_mle"):
        quantile = moved[family].fit.curve.quantile(0.9) - offset
        assert quantile == pytest.approx(plain[family].fit.curve.quantile(0.9), abs=1e-5)


@given(st.lists(st.integers(-40, 400), min_size=5, max_size=40, unique=True))
def test_any_small_sample_has_finite_ranked_distances(values):
    ranking = rank_fits(of_sample(values))
    distances = [judged.ks_distance for judged in ranking.fits]
    assert all(0 < distance <= 1 for distance in distances)
    assert distances == sorted(distances)
    assert len(distances) + len(ranking.not_fitted) == len(FAMILIES)
