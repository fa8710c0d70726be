import numpy as np
import pytest

from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import Repeats, RunTarget

SECONDS = np.arange(2000) / 100


def test_the_suggested_window_is_steady_once_accepted(run_of, noise):
    run = run_of(Fx=np.minimum(SECONDS, 4) + 0.1 * noise())
    values = evaluate("stationarity", run).record.values
    assert not values["steady"]
    assert values["suggested_window"] == pytest.approx([4, 19.99], abs=0.3)
    accepted = evaluate("stationarity", run, {"window": values["suggested_window"]}).record
    assert accepted.values["steady"]
    assert accepted.values["suggested_window"] == values["suggested_window"]


def test_a_drift_is_named_and_has_no_window(run_of, noise):
    record = evaluate("stationarity", run_of(Fx=noise() - SECONDS)).record
    assert record.values["suggested_window"] is None
    assert "its mean falls" in record.conclusion


@pytest.mark.parametrize("period", [None, 1.3])
def test_an_oscillation_does_not_hide_a_drift(run_of, noise, period):
    run = run_of(Fx=20 * np.sin(2 * np.pi * SECONDS / 1.3) + 0.05 * SECONDS + noise())
    assert evaluate("stationarity", run, {"aperiodic": True}).record.values["steady_mean"]
    assert "mean rises" in evaluate("stationarity", run, {"period": period}).record.conclusion


@pytest.mark.parametrize("period", [None, 1.036])
def test_ntnu_run_is_not_steady_from_calm_water_to_reflections(shared, period):
    run = RunTarget.file(shared / "data/ntnu-flume/2091.csv", Hints())
    assert not evaluate("stationarity", run, {"channel": "Fy", "period": period}).record.values[
        "steady"
    ]


def test_repeats_are_judged_by_their_mean_statistics(run_of, noise):
    runs = [run_of(f"r{index}", Fx=noise() + SECONDS * (index == 0)) for index in range(6)]
    record = evaluate("stationarity", Repeats(tuple(runs))).record
    own = [run["tests"][1]["statistic"] for run in record.values["runs"].values()]
    assert record.values["tests"][1]["statistic"] == pytest.approx(np.mean(own))
    assert record.conclusion == "On average over 6 runs, Fx is steady; check the window of r0."
