import json
import math

import numpy as np
import pytest

from archive.archive import Archive
from archive.home import Home
from formats.findings import RefusalError
from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import CampaignTarget, RunTarget
from tests.budgets import published, run
from tests.deposits import edit, take, write_deposit

CALIBRATED = """\
calibrations:
  cell: {file: points.csv, x: reading, y: load, sensor: Synthetic cell, date: 2025-03-01}
channels:
  cell: {calibration: cell, calibrated_name: drag}
results:
  mean: {equation: D, inputs: {D: {channel: drag}}}
  spread: {equation: D, inputs: {D: {channel: drag, statistic: std}}}
"""
VOLTS = np.arange(1.0, 8.0)
LOADS = 50 * VOLTS + np.array([0.2, -0.1, 0.3, -0.4, 0.1, 0, -0.2])


def fitted(x, y, **parameters):
    table = run("points", {"x": x, "y kg": y})
    return evaluate("calibration", table, {"x": "x", "y": "y"} | parameters).record


@pytest.mark.parametrize("name", ["Norris", "Pontius"])
def test_nist_regressions(shared, name):
    inputs, expected = published(shared, f"nist_strd_{name}")
    table = RunTarget.file(shared / "reference" / inputs["file"], Hints())
    evaluation = evaluate("calibration", table, {"x": "x", "y": "y", "degree": inputs["degree"]})
    keys = {"coefficients": "coef", "u_coefficients": "coef_sd", "standard_error": "resid_sd"}
    for ours, theirs in (keys | {"r_squared": "r2"}).items():
        assert evaluation.record.values[ours] == pytest.approx(expected[theirs], rel=1e-10, abs=0)
    assert b"<svg" in evaluation.picture("calibration")


def test_gum_h3_thermometer(shared):
    inputs, expected = published(shared, "gum_H3")
    record = fitted(np.array(inputs["t"]) - inputs["t0"], inputs["b"], at=[10])
    intercept, slope = zip(
        record.values["coefficients"], record.values["u_coefficients"], strict=True
    )
    (at_30,) = record.values["at"]
    assert intercept == pytest.approx(expected["intercept"], abs=5e-5)
    assert slope == pytest.approx(expected["slope"], abs=5e-6)
    assert (at_30["y"], at_30["u"]) == pytest.approx(expected["b30"], abs=5e-5)
    assert "extrapolated" in record.warnings[0]


def test_weights_lose_the_buoyancy_of_air():
    slope = fitted(VOLTS, VOLTS, gravity=9.81).values["coefficients"][1]
    assert slope == pytest.approx(9.81 * (1 - 1.2 / 8000), rel=1e-9)


def test_drift_in_the_order_of_the_points_is_found():
    chance = np.random.default_rng(0)
    x = chance.permutation(20)
    record = fitted(x, 3 * x + 0.02 * np.arange(20) + chance.normal(0, 0.02, 20))
    assert record.values["drift"]["slope"] == pytest.approx(0.02, abs=0.003)
    assert "drift" in record.warnings[0]


@pytest.mark.parametrize(
    ("x", "y", "said"),
    [
        ([1, 2], [1, 2], "3 points"),
        ([1, 2, np.nan], [1, 2, 3], "Point 3"),
        ([1, 2, 3], [1] * 3, "same"),
    ],
)
def test_points_that_give_no_curve_are_refused(x, y, said):
    with pytest.raises(RefusalError, match=said):
        fitted(x, y)


def deposit(folder, loads, unit="N"):
    rows = "".join(f"{1000 * v},{load}\n" for v, load in zip(VOLTS, loads, strict=True))
    (write_deposit(folder, CALIBRATED) / "points.csv").write_text(
        f"reading [mV],load [{unit}]\n{rows}"
    )
    return folder


def calibration_part(results, name):
    (point,) = results[name]["conditions"]
    return next((s["u"], s["dof"]) for s in point["sources"] if s["name"] == "calibration cell")


def test_the_curve_enters_the_budget_and_a_correction_leaves_the_old_numbers(home, tmp_path):
    archive, folder = Archive(Home(home)), tmp_path / "deposit"
    take(archive, deposit(folder, LOADS))
    before = CampaignTarget.load(archive, "tow")
    old = evaluate("results", before).record.values["results"]
    volts = np.array([each.series("cell").values for each in before.runs])
    _, covariance = np.polyfit(VOLTS, LOADS, 1, cov=True)
    at = np.array([volts.mean(), 1])
    assert calibration_part(old, "mean") == pytest.approx((math.sqrt(at @ covariance @ at), 5))
    of_gain = math.sqrt(covariance[0, 0]) * volts.std(axis=1, ddof=1).mean()
    assert calibration_part(old, "spread") == pytest.approx((of_gain, 5), rel=1e-5)

    take(archive, deposit(folder, 1.02 * LOADS), reason="Wrong weights")
    new = evaluate("results", CampaignTarget.load(archive, "tow")).record.values["results"]
    assert new["mean"]["conditions"][0]["value"] == pytest.approx(
        1.02 * old["mean"]["conditions"][0]["value"]
    )
    pinned = CampaignTarget(
        archive.campaign("tow", 1), tuple(archive.run("tow", r, 1) for r in ("r1", "r2"))
    )
    assert evaluate("results", pinned).record.values["results"] == old


def test_a_campaign_lists_its_calibrations_with_weights_as_forces(tmp_path, cli):
    folder = tmp_path / "deposit"
    edit(
        deposit(folder, VOLTS, "kg") / "campaign.yaml",
        "y: load,",
        "y: load, weights: {gravity: 10},",
    )
    cli("ingest", folder)
    found = json.loads(cli("analyze", "calibration", "tow", "--json").stdout)["values"]
    cell = found["calibrations"]["cell"]
    assert (cell["sensor"], cell["date"], cell["y_units"]) == ("Synthetic cell", "2025-03-01", "N")
    assert cell["coefficients"][1] == pytest.approx(0.0099985)
