import numpy as np
import pytest
from scipy import stats

from tankstats import outliers
from tankstats.errors import MethodError

TESTS = [outliers.chauvenet, outliers.grubbs, outliers.student, outliers.generalized_esd]


def test_nist_grubbs(published):
    inputs, expected, tolerance = published("nist_grubbs")
    found = outliers.grubbs(inputs["x"], inputs["alpha"], sides=1)
    assert found.statistics[0] == pytest.approx(expected["G"], abs=tolerance["abs"])
    assert found.limits[0] == pytest.approx(expected["critical"], abs=tolerance["abs"])
    assert found.flagged.tolist() == [7]


def test_nist_generalized_esd_of_rosner(published):
    inputs, expected, tolerance = published("nist_gesd_rosner")
    found = outliers.generalized_esd(inputs["x"], inputs["max_outliers"], inputs["alpha"])
    assert found.statistics == pytest.approx(expected["R"], abs=tolerance["abs"])
    assert found.limits == pytest.approx(expected["lam"], abs=tolerance["abs"])
    assert found.flagged.size == expected["n_outliers"]
    assert outliers.grubbs(inputs["x"]).flagged.size == 0


def test_chauvenet_table(published):
    inputs, expected, tolerance = published("chauvenet")
    ratios = [outliers.chauvenet_ratio(count) for count in inputs["n"]]
    assert ratios == pytest.approx(expected["ratio"], abs=tolerance["abs"])


def test_student_flags_what_lies_outside_the_prediction_interval_of_the_others():
    x = np.random.default_rng(3).standard_t(3, size=60)
    others = np.array([np.delete(x, index) for index in range(60)])
    t = np.abs(x - others.mean(axis=1)) / (others.std(axis=1, ddof=1) * np.sqrt(1 + 1 / 59))
    expected = np.flatnonzero(t > stats.t.ppf(0.975, 58))
    assert expected.size
    assert outliers.student(x).flagged.tolist() == expected.tolist()


@pytest.mark.parametrize("test", TESTS)
def test_places_count_the_missing_values(test):
    assert test([1.0, np.nan, 1.1, 0.9, 1.05, 0.95, 9]).flagged.tolist() == [6]


@pytest.mark.parametrize("test", TESTS)
def test_equal_values_have_no_outlier(test):
    assert test(np.full(8, 0.1)).flagged.size == 0


@pytest.mark.parametrize("test", TESTS)
def test_four_values_are_too_few(test):
    with pytest.raises(MethodError, match="too few"):
        test([1, 2, 3, 40])
