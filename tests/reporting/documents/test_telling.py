"""What a client reads about results that are awkward to tell of."""

import csv

import pytest

from archive.runs import revise_run
from tests import vector_files
from tests.deposits import BY, take
from tests.documents import DESCRIPTION, page

INPUTS = DESCRIPTION["results"]["C_D"]["inputs"]


def test_a_result_that_is_zero_at_one_condition_is_judged_at_the_others_and_doubts_are_told(
    tow, archive
):
    excess = {"long_name": "excess drag", "equation": "F - 10 * F0 * V / V0", "coverage": 2}
    units = {"V0": {"value": 1, "units": "m/s"}, "F0": {"value": 1.001, "units": "N"}}
    tow(results={"excess": excess | {"inputs": INPUTS | units}})
    revise_run(archive, archive.run("tow", "r2"), {"window_start": 0, "window_end": 60}, BY)
    text = page(archive).text
    assert "The records of run r2 are in doubt" in text
    assert "Excess drag: from (−0.01 ± 0.12) N" in text
    assert "is 1.9 %, within the target of 5 %. At 1 other condition the value is zero" in text
    assert "Improve" not in text


def test_a_plot_against_a_result_does_not_repeat_the_tables(tow, archive):
    results = DESCRIPTION["results"] | {"R": {"equation": "F", "inputs": {"F": INPUTS["F"]}}}
    tow(results=results, report={"analyses": [{"analysis": "results", "against": "R"}]})
    text = page(archive).text
    assert "Results against R" in text
    assert "Drag factor against R." in text
    assert text.count("Budget of CD") == 1
    assert "Every result meets" not in text


def test_a_channel_is_listed_with_every_unit_that_runs_give_it(tow, archive, tmp_path):
    tow()
    folder = tmp_path / "deposit"
    (folder / "r7.csv").write_text("Time [s],Fx [kN]\n0,0.01\n1,0.01\n")
    with (folder / "runs.csv").open("a") as log:
        log.write("r7.csv,1\n")
    take(archive, folder)
    assert "Fx N or kN" in page(archive, kind="data-description").text


def test_a_flow_field_is_told_by_its_velocities(archive, tmp_path):
    folder = vector_files.write_deposit(tmp_path / "piv", "file,run,rate [Hz]\nframes,plane,2\n")
    vector_files.write_frames(folder / "frames", range(3))
    take(archive, folder)
    text = page(archive, "piv", run_pages=True).text
    assert "u Velocity along x, at each node m/s" in text
    assert "From run plane. Contours" in text
    assert "Statistics over the window" not in text


def test_exported_results_say_their_scale_and_their_warnings(tow, cli, tmp_path):
    tow(
        model={"name": "hull", "scale": "1:4"},
        results={"R": {"equation": "F", "inputs": {"F": INPUTS["F"]}}},
    )
    path = tmp_path / "results.csv"
    cli("export", "tow", "-o", path, "--full-scale", "--density-ratio", "1.025")
    first, second = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    assert float(first["speed [m s-1]"]) == 2
    assert float(first["R [N]"]) == pytest.approx(10 * 4**3 * 1.025)
    assert "at full scale (Froude's law, 1:4, density ratio 1.025)" in first["notes"]
    assert "no bias is stated" in first["notes"]
    assert not second["notes"]
    cli("export", "tow/r1", "-o", path, "--full-scale", status=2)
