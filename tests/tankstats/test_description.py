import numpy as np
import pytest
from scipy import stats

from tankstats.description import describe
from tankstats.errors import MethodError


@pytest.mark.parametrize("name", ["Lew", "Lottery", "NumAcc1", "NumAcc2", "NumAcc3", "PiDigits"])
def test_nist_strd_univariate(published, name):
    inputs, expected, tolerance = published(f"nist_strd_{name}")
    found = describe(inputs["x"])
    ours = {"n": found.n, "mean": found.mean, "sd": found.std, "r1": found.autocorrelation}
    for key, value in ours.items():
        assert value == pytest.approx(expected[key], rel=tolerance["rel"][key], abs=0)


def test_shape_agrees_with_scipy():
    x = np.random.default_rng(1).gamma(2, size=500)
    found = describe(x)
    assert found.skewness == pytest.approx(stats.skew(x))
    assert found.kurtosis == pytest.approx(stats.kurtosis(x, fisher=False))
    assert found.rms == pytest.approx(np.sqrt(np.mean(x**2)))


def test_missing_samples_are_counted_and_part_their_neighbours():
    found = describe([1, np.nan, 3, np.inf])
    assert (found.n, found.missing, found.mean, found.autocorrelation) == (2, 2, 2, 0)


def test_a_constant_has_no_scatter_and_no_shape():
    found = describe(np.full(1000, 0.1))
    assert (found.mean, found.std, found.skewness) == (0.1, 0, None)


def test_one_sample_has_no_deviation():
    assert describe([4.0]).std is None


def test_nothing_but_missing_samples_is_refused():
    with pytest.raises(MethodError, match="0, and 2 missing"):
        describe([np.nan, np.nan])
