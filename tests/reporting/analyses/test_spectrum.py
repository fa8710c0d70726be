import numpy as np
import pytest

from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import Repeats, RunTarget

SECONDS = np.arange(2000) / 100


def test_wafo_sea(shared):
    run = RunTarget.file(shared / "data/wafo-sea/sea.dat", Hints())
    values = evaluate("spectrum", run).record.values
    assert values["hm0"] == pytest.approx(1.9, abs=0.01)
    assert (values["segments"], round(values["scatter_percent"], 1)) == (30, 18.3)


def test_the_peak_period_of_a_short_regular_wave_is_not_bound_to_a_bin(run_of, noise):
    record = evaluate(
        "spectrum", run_of(Fx=np.sin(2 * np.pi * SECONDS / 1.17) + 0.1 * noise())
    ).record
    assert record.values["t_p"] == pytest.approx(1.17, rel=0.004)
    assert "too short for 30 segments" in record.warnings[0]


def test_the_listed_curve_of_a_long_record_keeps_its_area(run_of):
    values = np.random.default_rng(1).normal(size=300_000)
    found = evaluate("spectrum", run_of(Fx=values)).record.values
    assert len(found["density"]) <= 4096
    assert sum(found["density"]) * np.diff(found["frequencies"])[0] == pytest.approx(values.var())


def test_a_drift_is_not_called_converged(run_of):
    assert "look for a drift" in evaluate("spectrum", run_of(Fx=SECONDS)).record.conclusion


def test_a_vibration_is_found_in_every_run(run_of, noise):
    runs = tuple(
        run_of(f"r{n}", Fx=noise() + np.sin(2 * np.pi * 7 * SECONDS + n)) for n in range(3)
    )
    peak = evaluate("spectrum", Repeats(runs)).record.values["peaks"][0]
    assert (peak["runs"], peak["frequency"]) == (3, pytest.approx(7, abs=0.05))
