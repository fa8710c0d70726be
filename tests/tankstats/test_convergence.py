import numpy as np
import pytest

from tankstats import convergence
from tankstats.errors import MethodError


@pytest.mark.parametrize("name", ["NumAcc1", "NumAcc2", "NumAcc3"])
def test_nist_numacc_ends_the_running_statistics(published, name):
    inputs, expected, tolerance = published(f"nist_strd_{name}")
    running = convergence.running_statistics(inputs["x"])
    assert running.means[-1] == pytest.approx(expected["mean"], rel=1e-14, abs=0)
    assert running.stds[-1] == pytest.approx(expected["sd"], rel=tolerance["rel"]["sd"], abs=0)


def test_running_statistics_are_those_of_each_beginning():
    x = 1e9 + np.random.default_rng(1).normal(size=500)
    running = convergence.running_statistics(x, points=40)
    assert running.counts[[0, -1]].tolist() == [2, 500]
    assert running.means == pytest.approx([x[:n].mean() for n in running.counts], abs=1e-6)
    assert running.stds == pytest.approx([(x - 1e9)[:n].std(ddof=1) for n in running.counts])


def test_iihr_types(simulated):
    (noise,), seconds = simulated("white", 1), np.arange(2000) / 100
    records = {
        "I": noise,
        "II": noise + 20 * np.exp(-0.3 * seconds) * np.cos(1.6 * seconds),
        "III": noise + 0.4 * seconds,
    }
    for kind, record in records.items():
        assert convergence.convergence_type(convergence.running_statistics(record)) == kind


@pytest.mark.parametrize(
    ("factor", "percent"),
    [(convergence.NORMAL_FACTOR, 1.34), (convergence.TCHEBYCHEFF_FACTOR, 3.02)],
)
def test_iihr_table_4_3_surge_force(factor, percent):
    error = convergence.convergence_error(0.30 * 10.7, 2000, -10.7, factor)
    assert 100 * error == pytest.approx(percent, abs=0.005)


@pytest.mark.parametrize(
    ("kind", "normal", "tchebycheff"),
    [("white", 0.948, 1), ("ar-0.9", 0.35, 0.71), ("ar-0.98", 0.15, 0.33), ("band-2-10", 1, 1)],
)
def test_the_classical_intervals_fail_on_correlated_records(simulated, kind, normal, tchebycheff):
    records = simulated(kind, 3000)
    std, mean = records.std(axis=1, ddof=1), records.mean(axis=1)
    assert np.mean(convergence.mean_error(std, 2000, mean) > 1) == pytest.approx(normal, abs=0.03)
    errors = convergence.convergence_error(std, 2000, mean, 4.5)
    assert np.mean(errors > 1) == pytest.approx(tchebycheff, abs=0.03)


def test_iihr_point_a():
    assert 100 * convergence.mean_error(0.0075**0.5, 1720, 1) == pytest.approx(0.41, abs=0.005)
    upper, lower = convergence.variance_errors(0.0075, 1720, 0.007)
    assert (100 * upper, 100 * lower) == pytest.approx((7.5, 6.8), abs=0.05)


def test_iihr_point_a_needs_about_a_hundred_thousand_samples_for_one_per_cent():
    count = convergence.samples_for_variance(0.01 * 0.007 / 0.0075)
    errors, _ = convergence.variance_errors(0.0075, np.array([count - 1, count]), 0.007)
    assert errors[0] > 0.01 >= errors[1]
    assert count == pytest.approx(2 * (1.96 * 0.0075 / 0.007 / 0.01) ** 2, rel=0.02)


def test_equimar_halves_differ_by_a_tenth_of_what_is_printed():
    halves = convergence.half_means(np.repeat([0.4595, 0.4617], 50))
    assert 100 * convergence.halves_error(*halves, 0.4606) == pytest.approx(0.24, abs=0.005)


def test_equimar_required_samples():
    assert convergence.samples_for_mean(0.07, 0.01) == 49
    assert convergence.samples_for_mean(0.071, 0.01) == 51


def test_halving_an_interval_takes_four_times_the_length():
    assert convergence.length_needed(20, 1.0, 0.5) == 80


def test_a_zero_mean_has_no_percentage():
    with pytest.raises(MethodError, match="share of zero"):
        convergence.convergence_error(1, 100, 0, 2)
