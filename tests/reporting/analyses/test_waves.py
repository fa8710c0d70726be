import json

import numpy as np
import pytest

from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import RunTarget

SECONDS = np.arange(2000) / 100


@pytest.fixture
def sea(shared):
    return RunTarget.file(shared / "data/wafo-sea/sea.dat", Hints())


def test_wafo_sea(shared, sea):
    expected = json.loads((shared / "data/expected.json").read_text())["wafo-sea"]["up_crossing"]
    record = evaluate("waves", sea).record
    assert {key: record.values[key] for key in expected} == pytest.approx(expected)
    assert "enough for means and for extremes" in record.conclusion
    assert "17.8 samples a wave" in record.warnings[0]


def test_a_short_sea_is_told_how_much_more_it_takes(sea):
    """Ten minutes hold 136 waves of 4.4 s, and 64 more take 282 s."""
    assert (
        "the 200 that means need would take about 4.7 min more"
        in evaluate("waves", sea, {"window": (0, 600)}).record.conclusion
    )


def test_longo_head_wave(run_of):
    run = run_of(zeta=0.0182 * np.sin(2 * np.pi * 0.5843 * SECONDS), units="m")
    values = evaluate("waves", run, {"depth": 100, "speed": 1.53}).record.values
    assert (values["wavelength"], values["encounter_frequency"]) == pytest.approx(
        (4.572, 0.919), rel=3e-4
    )


def test_noise_on_a_regular_wave_calls_for_a_threshold(run_of, noise):
    run = run_of(zeta=np.sin(2 * np.pi * SECONDS - 1) + 0.1 * noise())
    assert "set a threshold" in evaluate("waves", run).record.conclusion
    assert "19 regular waves" in evaluate("waves", run, {"threshold": 0.4}).record.conclusion
