import numpy as np
import pytest

from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import Repeats, RunTarget

ANGLE = 2 * np.pi * np.arange(2000) / 130


@pytest.mark.parametrize("period", [1.036, None])
def test_ntnu_sway_force(shared, period):
    run = RunTarget.file(shared / "data/ntnu-flume/2091.csv", Hints())
    parameters = {"channel": "Fy", "window": (32.3, 40.588), "period": period}
    values = evaluate("harmonics", run, parameters).record.values
    assert values["amplitude"] == pytest.approx(19.7571, rel=0.002)
    assert values["cycles"] == 8


def test_the_reference_gives_the_period_where_the_second_harmonic_is_strongest(run_of, noise):
    force = 0.5 * np.cos(ANGLE + 0.2) + 2 * np.cos(2 * ANGLE + 2) + 0.01 * noise()
    run = run_of(Fx=force, wave=np.cos(ANGLE + 0.7))
    record = evaluate("harmonics", run, {"channel": "Fx", "reference": "wave"}).record
    phases = [term["relative_phase_deg"] for term in record.values["harmonics"][:2]]
    assert phases == pytest.approx(np.degrees([-0.5, 0.6]), abs=0.2)
    assert "lagging wave by 28." in record.conclusion


def test_the_interval_of_an_amplitude_holds_the_true_one(run_of, noise):
    parameters = {"period": 1.3, "order": 1}
    runs = (run_of(Fx=np.cos(ANGLE) + 0.3 * noise()) for _ in range(300))
    terms = [evaluate("harmonics", run, parameters).outcome.values["harmonics"][0] for run in runs]
    held = np.mean([abs(term.amplitude - 1) <= term.amplitude_half_width for term in terms])
    assert 0.92 <= held <= 0.98


def test_a_wrong_period_is_noticed(run_of):
    record = evaluate("harmonics", run_of(Fx=np.cos(ANGLE)), {"period": 1.0}).record
    assert record.conclusion.startswith("Do not use this amplitude")


def test_phases_of_repeats_are_averaged_round_the_circle(run_of):
    runs = tuple(
        run_of(str(lead), Fx=np.cos(ANGLE + np.radians(lead)), wave=np.cos(ANGLE))
        for lead in (178, -178, 180)
    )
    record = evaluate("harmonics", Repeats(runs), {"channel": "Fx", "reference": "wave"}).record
    phase = record.values["over_repeats"]["relative_phase_deg"]
    assert (abs(phase["mean"]), phase["std"]) == pytest.approx((180, 2))
