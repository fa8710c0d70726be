import numpy as np
import pytest

from tankstats.uncertainty.budget import budget_of
from tankstats.uncertainty.estimate import Estimate, Source, one_part


@pytest.mark.parametrize(("repeats", "lowest"), [(2, 0.87), (3, 0.92), (5, 0.94), (10, 0.95)])
def test_the_coverage_of_welch_satterthwaite_at_its_worst(repeats, lowest):
    """The figures that the docs give, over every ratio of scatter to bias."""
    chance, covered = np.random.default_rng(0), []
    for scatter in (0.5, 2, 4, 6, 9, 20):
        runs = chance.normal(0, scatter, (20_000, repeats)) + chance.normal(size=(20_000, 1))
        errors = {
            Source("bias"): one_part(1),
            Source("scatter", dof=repeats - 1): one_part(runs.std(axis=1, ddof=1) / repeats**0.5),
        }
        budget = budget_of(Estimate(runs.mean(axis=1), errors))
        covered.append(np.mean(np.abs(budget.value) <= budget.expanded()))
    assert min(covered) == pytest.approx(lowest, abs=0.01)
    assert max(covered) < 0.97
