import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tankstats.distributions.classes import equal_count, equal_width, round_limits
from tankstats.distributions.observations import of_histogram, of_sample
from tankstats.errors import MethodError


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ([1, 2, 3], "at least 5 values, and there are 3"),
        ([np.nan] * 9, "there are 0"),
        ([2.5] * 9, "constant at 2.5"),
        ([0, 1] * 9, "either 0 or 1"),
    ],
)
def test_a_sample_without_a_shape_is_refused(sample, message):
    with pytest.raises(MethodError, match=message):
        of_sample(sample)


@pytest.mark.parametrize(
    ("lower", "upper", "counts", "message"),
    [
        ([0, 1, 2], [1, 2, np.inf], [5, 5, 5], "Class 3 lacks a limit"),
        ([0, 1, 2], [1, 1, 3], [5, 5, 5], "Class 2 does not end above"),
        ([0, 1, 2], [1, 2.5, 3], [5, 5, 5], "Classes 2 and 3 overlap"),
        ([0, 1, 2], [1, 2, 3], [20.5, 50, 29.5], "not shares"),
        ([0, 1, 2], [1, 2, 3], [5, -1, 5], "negative"),
        ([0, 1, 2], [1, 2, 3], [0, 0, 0], "there are 0"),
        ([0, 1, 2], [1, 2, 3], [9, 0, 9], "fewer than 3 classes"),
        ([0, 1], [1, 2, 3], [9, 1, 9], "Each class needs"),
    ],
)
def test_a_faulty_histogram_is_refused(lower, upper, counts, message):
    with pytest.raises(MethodError, match=message):
        of_histogram(lower, upper, counts)


def test_classes_are_sorted_gaps_filled_and_empty_ends_dropped():
    histogram = of_histogram([5, 1, 0, 2, 7], [7, 2, 1, 3, 8], [4, 2, 0, 4, 0])
    assert histogram.limits.tolist() == [1, 2, 3, 5, 7]
    assert histogram.counts.tolist() == [2, 4, 0, 4]
    assert histogram.quantile([0.1, 0.6, 0.8]) == pytest.approx([1.5, 3, 6])


@given(seed=st.integers(0, 999), n=st.integers(20, 500))
def test_a_samples_statistics_and_classes_are_numpys(seed, n):
    values = np.random.default_rng(seed).normal(size=n).round(1)
    sample, p = of_sample([*values, np.nan, np.inf]), [0.013, 0.5, 0.987]
    assert (sample.n, sample.mean) == (n, pytest.approx(values.mean()))
    assert sample.std == pytest.approx(values.std(ddof=1))
    assert sample.quantile(p) == pytest.approx(np.quantile(values, p, method="inverted_cdf"))
    for histogram in (equal_width(sample), equal_count(sample)):
        assert histogram.counts.tolist() == np.histogram(values, histogram.limits)[0].tolist()


def test_round_limits_are_the_decimals_that_people_write():
    assert round_limits(0.3, 0.6, 0.1).tolist() == [0.3, 0.4, 0.5, 0.6, 0.7]
