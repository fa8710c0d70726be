import numpy as np
import pytest

from formats.findings import RefusalError
from reporting.engine import evaluate
from reporting.targets import Repeats
from tests.budgets import run

ANGLE = np.pi * np.arange(1000) / 100
ASKED = {"channel": "F", "reference": "probe", "period": 2, "probe_distance": (1, 0.01)}


def in_waves(amplitude, start):
    """The force leads the wave at the model by 0.5 rad; the probe is a quarter wave up-wave."""
    wave = ANGLE + start
    channels = {"F N": 1 + amplitude * np.cos(wave + 0.5), "probe m": np.cos(wave + np.pi / 2)}
    return run(f"r{start}", channels)


def test_limits_of_repeats_that_begin_at_any_phase():
    repeats = Repeats((in_waves(9, 0), in_waves(10, 2), in_waves(11, 4)))
    evaluation = evaluate(
        "harmonic-uncertainty", repeats, ASKED | {"wavelength": (4, 0), "gain_limit_percent": 1}
    )
    rows = {row["quantity"]: row for row in evaluation.record.values["limits"]}
    found = [rows["X1"][key] for key in ("value", "bias_limit", "precision_limit")]
    assert found == pytest.approx([10, 10 / 101, 2 / np.sqrt(3)])
    assert (rows["phase 1"]["value"], rows["phase 1"]["U"]) == pytest.approx((np.degrees(0.5), 0.9))
    assert b"<svg" in evaluation.picture("history")


def test_one_run_has_no_precision_limit():
    with pytest.raises(RefusalError, match="two repeats"):
        _ = evaluate("harmonic-uncertainty", in_waves(9, 0), {"channel": "F", "period": 2}).record
