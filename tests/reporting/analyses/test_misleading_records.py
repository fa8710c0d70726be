"""Records that give a plausible wrong number, which must come with a warning."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from formats.facts import RunFacts
from reporting.engine import evaluate
from reporting.targets import Repeats

SECONDS = np.arange(30_000) / 50
WHITE, NOISE = np.random.default_rng(1).normal(size=(2, SECONDS.size))
SEA = signal.sosfilt(signal.butter(4, [0.4, 0.8], "band", fs=50, output="sos"), WHITE)


def said(analysis, target, **parameters):
    return " ".join(evaluate(analysis, target, parameters).record.warnings)


@pytest.mark.parametrize(
    ("added", "doubt"),
    [(0.006 * NOISE, "from noise"), (0.03 * NOISE, "from noise"), (SECONDS / 1000, "count as one")],
)
def test_noise_or_drift_that_changes_the_waves_is_remarked(run_of, added, doubt):
    clean, spoiled = (run_of(seconds=SECONDS, x=x) for x in (SEA, SEA + added))
    assert said("waves", clean) == ""
    assert doubt in said("waves", spoiled)
    assert doubt in said("distribution", Repeats((spoiled,)), of="waves")


def test_a_threshold_clears_the_fitted_heights_of_ripples(run_of):
    clean, noisy = (Repeats((run_of(seconds=SECONDS, x=x),)) for x in (SEA, SEA + 0.01 * NOISE))
    true = evaluate("distribution", clean, {"of": "waves"}).record.values
    cleared = evaluate("distribution", noisy, {"of": "waves", "threshold": 0.03}).record.values
    raw = evaluate("distribution", noisy, {"of": "waves"}).record.values
    assert cleared["n"] == pytest.approx(true["n"], rel=0.1)
    assert raw["n"] > 1.5 * true["n"]


@pytest.mark.parametrize("analysis", ["distribution", "duration"])
def test_a_code_for_no_value_and_a_run_given_twice_are_remarked(run_of, noise, analysis):
    buoy = run_of(x=np.where(np.arange(2000) % 200 == 5, 99, 5 + noise()))
    warnings = said(analysis, Repeats((buoy, buoy)))
    assert "10 values piled up at an extreme, the first 99" in warnings
    assert "given twice" in warnings


def test_a_stated_period_that_is_slightly_off_is_remarked(run_of):
    runs = [run_of(n, x=np.cos(2 * np.pi * SECONDS[:6000] / 2) + 0.02 * NOISE[:6000]) for n in "ab"]
    record = evaluate("harmonics", runs[0], {"period": 1.003}).record
    assert record.values["amplitude"] == pytest.approx(np.sinc(60 * 0.003), abs=0.002)
    assert "not the record's own period" in record.conclusion
    assert record.values["own_period"] == pytest.approx(1, abs=1e-4)
    assert record.tables[-1].rows[-1][1:] == pytest.approx((1, 1), abs=0.002)
    for name in ("harmonics", "harmonic-uncertainty"):
        together = evaluate(name, Repeats(tuple(runs)), {"period": 1.003}).record
        assert together.conclusion.startswith("Do not use this amplitude")
    assert "too low" in said("harmonic-uncertainty", Repeats(tuple(runs)), period=1.003)
    assert said("harmonics", runs[0], period=1) == ""


def test_a_tare_that_is_not_subtracted_is_remarked(run_of, noise):
    plain = run_of(x=5 + noise())
    tared = replace(plain, recording=replace(plain.recording, facts=RunFacts(tare_end=1)))
    assert "tare" in said("convergence", tared)
    assert "tare" not in said("convergence", plain)
    assert "no tare subtracted" in evaluate("summary", tared, {}).record.tables[0].caption
