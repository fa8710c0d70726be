import numpy as np
import pytest

from tankstats import stationarity
from tankstats.errors import MethodError
from tankstats.stationarity import SequenceTest, assess_stationarity

RISE = np.linspace(0, 1, 2000)


def test_iihr_limits_at_five_per_cent():
    assert stationarity.run_limits(20, 0.05) == (6, 15)
    assert stationarity.trend_limits(20, 0.05) == (64, 125)


def test_iihr_limits_at_one_per_cent_are_wider_than_printed():
    assert stationarity.run_limits(20, 0.01) == (5, 16)
    assert stationarity.trend_limits(20, 0.01) == (55, 134)


def test_iihr_sign_sequence_has_twelve_runs():
    signs = np.array([1.0 if sign == "+" else -1.0 for sign in "++-++-+++-+--+--+---"])
    assert stationarity.count_runs(signs) == 12


def test_bendat_and_piersol_reverse_arrangement_table(published):
    inputs, expected, tolerance = published("bp_reverse_arrangement_table")
    found = [stationarity.trend_limits(count, inputs["alpha"]) for count in inputs["N"]]
    assert np.abs(np.subtract(found, expected["bounds"])).max() <= tolerance["abs"]


def test_bendat_and_piersol_example_4_4(published):
    inputs, expected, _ = published("bp_example_4_4")
    assert stationarity.count_reverse_arrangements(np.array(inputs["x"])) == expected["A"]


@pytest.mark.parametrize("kind", ["white", "ar-0.9"])
def test_few_steady_records_fail(simulated, kind):
    assert np.mean([assess_stationarity(x).is_steady for x in simulated(kind, 500)]) > 0.94


def test_a_drift_fails_the_trend_of_the_means(simulated):
    result = assess_stationarity(simulated("white", 1)[0] + RISE)
    assert ("trend", "mean") in {(t.test, t.of) for t in result.tests if not t.passes()}
    assert not result.has_steady_mean


def test_a_growing_variance_fails_in_spite_of_a_large_mean(simulated):
    result = assess_stationarity(1000 + simulated("white", 1)[0] * (1 + RISE))
    assert not result.is_steady
    assert result.has_steady_mean


def test_a_calm_stretch_is_not_steady(simulated):
    (record,) = simulated("white", 1)
    record[900:1100] *= 0.01
    assert not assess_stationarity(record).envelope_holds


def test_an_oscillation_must_keep_its_amplitude():
    wave = np.sin(2 * np.pi * 12.3 * RISE)
    assert stationarity.amplitude_holds(wave, 12.3)
    assert not stationarity.amplitude_holds(wave * np.minimum(1, 4 * RISE), 12.3)


def test_iihr_table_4_2_judges_the_mean_over_repeats():
    tests = [SequenceTest("trend", "mean", count, 20) for count in (133, 95)]
    (mean,) = stationarity.averaged(tests)
    assert (mean.statistic, mean.passes(0.05), tests[0].passes(0.05)) == (114, True, False)


def test_missing_samples_keep_their_place():
    record = np.arange(200.0)
    record[:5] = np.nan
    assert assess_stationarity(record).means[:2].tolist() == [7, 14.5]
    record[:10] = np.nan
    with pytest.raises(MethodError, match="Interval 1 of 20"):
        assess_stationarity(record)
