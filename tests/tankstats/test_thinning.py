import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tankstats.thinning import extremes


@given(count=st.integers(1, 5000), buckets=st.integers(1, 100))
def test_ends_and_extremes_are_kept_in_order(count, buckets):
    values = np.random.default_rng(count).normal(size=count)
    kept = extremes(values, buckets)
    assert {0, count - 1, values.argmin(), values.argmax()} <= set(kept)
    assert (np.diff(kept) > 0).all()
    assert kept.size <= 2 * buckets + 2


def test_a_gap_stays_a_gap_and_hides_no_peak():
    values = np.zeros(1000)
    values[500], values[501] = np.nan, 7
    assert {500, 501} <= set(extremes(values, 7))
