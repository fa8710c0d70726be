import numpy as np
import pytest

from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import Repeats, RunTarget

SECONDS = np.arange(2000) / 100


def test_sspa_roll_decay(shared):
    run = RunTarget.file(shared / "data/sspa-roll-decay/model_test_21338.csv", Hints())
    record = evaluate("decay", run, {"channel": "phi"}).record
    assert 6.06 <= record.values["omega_squared"] <= 6.17
    assert "use both coefficients" in record.conclusion


def test_linear_decays_over_repeats(run_of):
    runs = tuple(
        run_of(str(rate), roll=np.exp(-rate * SECONDS) * np.cos(2 * np.pi * SECONDS), units="rad")
        for rate in (0.09, 0.1, 0.11)
    )
    values = evaluate("decay", Repeats(runs)).record.values
    damping = values["over_repeats"]["linear_damping"]
    assert (damping["mean"], damping["std"]) == pytest.approx((0.2, 0.02), rel=0.005)
    assert "linear damping alone" in values["runs"]["0.1"]["conclusion"]
