"""The main job on real data: in with the command, and out as numbers, NetCDF and a report."""

import csv
import json

import netCDF4
import numpy as np
import pypdf
import pytest

from tests.cf_checker import cf_errors
from tests.deposits import ocfl_faults


@pytest.fixture
def expected(shared):
    return json.loads((shared / "data/expected.json").read_text())


def values(cli, *arguments):
    return json.loads(cli("analyze", *arguments, "--json").stdout)["values"]


def test_the_flume_campaign(cli, shared, expected, home, tmp_path):
    cli("ingest", shared / "data/ntnu-flume")

    conditions = values(cli, "results", "ntnu-flume")["results"]["sway_force"]["conditions"]
    found = {str(each["condition"]["wave_period"]): each for each in conditions}
    assert found.keys() == expected["ntnu-flume"]["by_wave_period"].keys()
    for period, wanted in expected["ntnu-flume"]["by_wave_period"].items():
        result = found[period]
        amplitudes = {run["run"]: run["inputs"]["F"] for run in result["runs"]}
        assert amplitudes == pytest.approx(wanted["Fy_amplitude_N"], rel=0.002)
        assert result["value"] == pytest.approx(wanted["sway_force"], rel=0.002)
        assert result["u_type_a"] == pytest.approx(wanted["u_type_a"], rel=0.15)
        assert result["u_type_b"] == pytest.approx(wanted["u_type_b"], rel=0.002)
        assert result["U95"] == pytest.approx(wanted["U95"], rel=0.002)

    cli("export", "ntnu-flume/2111", "-o", tmp_path / "run.nc")
    assert cf_errors([tmp_path / "run.nc"], tmp_path / "cf.json") == [[]]
    with (shared / "data/ntnu-flume/2111.csv").open(newline="") as file:
        columns = list(zip(*csv.reader(file), strict=True))[1:]
    assert len(columns) == 13
    with netCDF4.Dataset(tmp_path / "run.nc") as stored:
        for heading, *cells in columns:
            name = heading.split()[0].replace("Time", "time")
            np.testing.assert_array_equal(stored[name][:], list(map(float, cells)))

    cli("report", "ntnu-flume", "-o", tmp_path / "flume.pdf")
    text = " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "flume.pdf").pages)
    for part in ("Executive Summary", "Introduction", "Analysis Method", "Results", "Conclusions"):
        assert part in text
    assert "0.715 ± 0.014" in " ".join(text.split())

    assert ocfl_faults(home / "archive") == []
    cli("verify")
    (source,) = (home / "archive").rglob("2111.csv")
    source.write_bytes(source.read_bytes().replace(b"1", b"2", 1))
    assert "source/2111.csv" in cli("verify", status=1).stdout


def test_the_buoy_record(cli, shared, expected, home):
    cli("ingest", shared / "data/ndbc-44007")
    found = values(cli, "distribution", "ndbc-44007/A", "--channel", "significant wave height")
    wanted = expected["ndbc-44007"]
    for key in ("n", "mean", "std"):
        assert found[key] == pytest.approx(wanted[key], rel=1e-9)
    for fit in ("lognormal", "rayleigh", "pearson"):
        assert {key: found[fit][key] for key in wanted[fit]} == pytest.approx(wanted[fit], rel=1e-9)
    assert ocfl_faults(home / "archive") == []


def test_the_turbine_budget(cli, shared):
    found = values(cli, "uncertainty", shared / "reference/turbine-budget.yaml")
    assert round(found["results"]["CP"]["bias_limit_percent"], 1) == 5.8


def test_the_checker_finds_a_cf_error_where_there_is_one(tmp_path):
    with netCDF4.Dataset(tmp_path / "bad.nc", "w") as dataset:
        dataset.Conventions = "CF-1.11"
        dataset.createDimension("time", 2)
        for name in ("time", *(f"channel_{number}" for number in range(9))):
            dataset.createVariable(name, "f8", ("time",)).units = "s"
    assert cf_errors([tmp_path / "bad.nc"], tmp_path / "cf.json") != [[]]
