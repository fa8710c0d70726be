import numpy as np

from portal.deposit.sketch import sketch


def test_one_spike_in_a_million_samples_reaches_the_top():
    values = np.zeros(1_000_000)
    values[500_001] = 7
    assert sketch(values).count("V1.0") == 1


def test_a_gap_lifts_the_pen():
    assert sketch(np.array([0, 1, np.nan, np.inf, 2])) == "M0 31.0V31.0L40 16.0V16.0M160 1.0V1.0"


def test_a_constant_lies_in_the_middle_and_nothing_draws_nothing():
    assert sketch(np.array([3], np.int8)) == "M0 16.0V16.0"
    assert sketch(np.full(5, np.nan)) == ""
