"""A deposit whose every step is worked out again with GTC."""

import json

import GTC
import numpy as np
import pytest

from tests.deposits import DESCRIPTION

METHOD = """
factors: [speed]
channels: {cell: {calibration: c, calibrated_name: drag}}
calibrations: {c: {file: cal.csv, x: out, y: force, sensor: cell, date: 2025-03-10}}
results:
  P:
    equation: F * V
    units: kW
    inputs:
      F: {channel: drag, units: N, uncertainty: [{rectangular: 0.03}]}
      V: {condition: speed, uncertainty: [{standard: 0.01}]}
"""
SECONDS = np.arange(1000) / 100
KNOT = 1852 / 3600


def write(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), "%.17g", ",", header=heading, comments="")


def test_calibration_tare_and_units_agree_with_gtc_and_an_export_keeps_the_warnings(cli, tmp_path):
    chance, folder = np.random.default_rng(3), tmp_path / "tow"
    folder.mkdir()
    points = np.linspace(0, 5, 9)
    newtons = 0.2 + 4 * points + chance.normal(0, 0.05, 9)
    write(folder / "cal.csv", "out [V],force [kN]", points, newtons / 1000)
    log, rises = ["file,speed [knot],tare_start,tare_end,window_start"], []
    for number, (unit, in_a_volt) in enumerate([("V", 1), ("mV", 1000)] * 2):
        volts = np.where(SECONDS < 3, 0.5, chance.normal(3, 0.02)) + chance.normal(0, 0.01, 1000)
        volts[700] = np.nan
        rises.append(np.nanmean(volts[SECONDS >= 5]) - volts[SECONDS <= 2].mean())
        write(folder / f"r{number}.csv", f"Time [s],cell [{unit}]", SECONDS, volts * in_a_volt)
        log.append(f"r{number}.csv,3,0,2,5")
    (folder / "runs.csv").write_text("\n".join(log))
    (folder / "campaign.yaml").write_text(DESCRIPTION + METHOD)

    slope, speed = GTC.type_a.line_fit(points, newtons).a_b[1], GTC.ureal(3, 0.01) * KNOT
    scatter = GTC.ureal(0, slope.x * speed.x * np.std(rises, ddof=1) / 2, 3)
    power = ((slope * np.mean(rises) + GTC.ureal(0, 0.03 / 3**0.5)) * speed + scatter) / 1000

    cli("ingest", folder)
    values = json.loads(cli("analyze", "results", "tow", "--json").stdout)["values"]
    (point,) = values["results"]["P"]["conditions"]
    assert (point["value"], point["u"], point["dof"]) == pytest.approx((power.x, power.u, power.df))
    assert "1 of 500 samples" in cli("export", "tow", "-o", tmp_path / "results.csv").stderr
