import numpy as np
import pytest

from reporting.engine import evaluate
from reporting.targets import Repeats

SECONDS = np.arange(2000) / 100


def test_the_sentence_says_how_much_longer_to_run(run_of, noise):
    """Each of the eight slow cosines is given the size that makes the interval ±0.6 %."""
    cosines = np.cos(np.pi * np.outer(np.arange(1, 9), np.arange(2000) + 0.5) / 2000) / 1000**0.5
    fast = 10 * noise()
    fast -= fast.mean() + (cosines @ fast) @ cosines
    values = 100 + fast + 0.6 / 2.306 * 2000**0.5 * np.array([1, -1, 1, 1, -1, 1, -1, -1]) @ cosines
    assert evaluate("convergence", run_of(Fy=values)).record.conclusion == (
        "Fy is steady, and its mean, (100.00 ± 0.60) N, is known to ±0.60 % (95 %); "
        "±0.5 % would take about 8.8 s more."
    )


def test_iihr_errors_are_reported_under_their_names(run_of, noise):
    unit = noise()
    values = -10 + 3 * (unit - unit.mean()) / unit.std(ddof=1)
    classical = evaluate("convergence", run_of(Fx=values)).record.values["independent_samples"]
    assert [classical["e_normal_percent"], classical["e_tchebycheff_percent"]] == pytest.approx(
        [1.34, 3.02], abs=0.005
    )
    assert classical["samples_for_target"] == pytest.approx((1.96 * 0.3 / 0.005) ** 2, abs=2)


def test_a_zero_mean_has_percentages_only_of_a_reference(run_of, noise):
    values = noise()
    run = run_of(Fx=values - values.mean())
    record = evaluate("convergence", run).record
    assert record.values["half_width_percent"] is None
    assert "cannot be told from zero" in record.conclusion
    given = evaluate("convergence", run, {"reference_value": 50}).record.values
    assert given["half_width_percent"] == pytest.approx(2 * given["mean_estimate"]["half_width"])


def test_a_periodic_run_is_recognised(run_of, noise):
    run = run_of(Fx=5 + 20 * np.sin(2 * np.pi * SECONDS / 1.9) + 0.1 * noise())
    estimate = evaluate("convergence", run).record.values["mean_estimate"]
    assert estimate["period"] == pytest.approx(1.9, rel=1e-4)
    assert abs(estimate["value"] - 5) < estimate["half_width"] < 0.01


def test_a_drift_is_of_type_three_and_warned_of(run_of, noise):
    record = evaluate("convergence", run_of(Fx=SECONDS + noise())).record
    assert "not steady" in record.conclusion
    assert any("Type III" in warning for warning in record.warnings)


def test_repeats_that_disagree_call_for_more_repeats(run_of, noise):
    runs = tuple(run_of(f"r{mean}", Fx=mean + noise()) for mean in (10, 11, 12))
    assert "more repeats would help" in evaluate("convergence", Repeats(runs)).record.warnings[-1]
