import itertools
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from tankstats import design
from tankstats.drift import find_drift


@pytest.mark.parametrize(
    ("name", "shape", "levels"),
    [
        ("L4", (4, 3), 2),
        ("L8", (8, 7), 2),
        ("L9", (9, 4), 3),
        ("L16", (16, 15), 2),
        ("L16(4)", (16, 5), 4),
        ("L25", (25, 6), 5),
    ],
)
def test_every_two_columns_of_an_array_hold_each_pair_equally_often(name, shape, levels):
    assert design.fitting_array([levels] * shape[1]) == name
    table = np.array(design.from_array(name, [levels] * shape[1]))
    assert table.shape == shape
    for first, second in itertools.combinations(table.T, 2):
        counts = Counter(zip(first, second, strict=True))
        assert list(counts.values()) == [shape[0] // levels**2] * levels**2


def test_four_factors_in_l8_keep_main_effects_clear_of_pairs():
    signs = 2 * np.array(design.from_array("L8", [2] * 4)).T - 1
    assert not any((a * b * c).sum() for a, b, c in itertools.combinations(signs, 3))


@pytest.mark.parametrize(
    ("objective", "factors", "suggested"),
    [
        ("comparison", 1, "randomised"),
        ("comparison", 3, "blocked"),
        ("screening", 4, "full factorial"),
        ("screening", 5, "orthogonal array"),
        ("screening", 51, "random"),
        ("response surface", 2, "full factorial"),
        ("model fitting", 1, "randomised"),
    ],
)
def test_equimar_table_2(objective, factors, suggested):
    assert design.suggest_design(objective, factors) == suggested


def test_drift_is_the_regression_on_run_order():
    values = np.random.default_rng(1).normal(size=20) + 0.2 * np.arange(20)
    drift, line = (
        find_drift(values, np.ones((20, 1)), range(20)),
        stats.linregress(range(20), values),
    )
    assert (drift.slope, drift.u_slope) == pytest.approx((line.slope, line.stderr))
    assert drift.p_value == pytest.approx(line.pvalue)


def test_drift_cannot_be_told_from_a_factor_that_rises_with_the_order():
    order = np.arange(10.0)
    assert find_drift(np.sin(order), np.column_stack([np.ones(10), 3 * order]), order) is None
