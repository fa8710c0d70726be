import numpy as np
import pytest
from scipy import stats

from tankstats.four_plot import assess_assumptions, normal_scores, runs_score


def test_nist_four_plot_of_lew(published):
    inputs, expected, _ = published("nist_4plot_lew")
    found = assess_assumptions(inputs["x"])
    assert found.intercept == pytest.approx(expected["intercept"], abs=1e-3)
    assert found.slope == pytest.approx(expected["slope"], abs=1e-5)
    assert found.levene_w == pytest.approx(expected["levene_W"], abs=1e-5)


def test_nist_runs_test_of_lew(published):
    inputs, expected, _ = published("nist_runs_lew")
    assert assess_assumptions(inputs["x"]).runs_z == pytest.approx(expected["z"], abs=0.005)
    assert runs_score(inputs["x"], 0.5) == pytest.approx(expected["z_continuity"], abs=1e-4)


def test_missing_samples_keep_their_place_in_the_drift():
    x = 2.0 * np.arange(1, 41)
    x[5:20] = np.nan
    assert assess_assumptions(x).slope == pytest.approx(2)


def test_normal_scores_are_near_those_of_scipy():
    theoretical, _ = stats.probplot(np.arange(50), fit=False)
    assert normal_scores(np.arange(50), 50) == pytest.approx(theoretical, abs=0.05)
