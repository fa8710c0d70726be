import csv

import numpy as np
import pytest
import xarray
from compliance_checker.runner import CheckSuite, ComplianceChecker

from archive.archive import Archive
from archive.home import Home
from formats.findings import RefusalError
from formats.report_spec import REQUIRED_TEXT
from reporting.engine import evaluate
from reporting.planning.progress import compare
from reporting.results_export import export_results
from reporting.targets import CampaignTarget, Repeats
from tankbook.demo import resistance, turbine, wake, write_deposits
from tests.deposits import snapshot, take


@pytest.fixture(scope="module")
def campaigns(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    archive = Archive(Home(folder / "home"))
    for deposit in write_deposits(folder / "deposits"):
        report = take(archive, deposit)
        findings = [f for receipt in (report.campaign, *report.runs) for f in receipt.findings]
        assert [str(finding) for finding in findings if finding.severity != "note"] == []
    return [CampaignTarget.load(archive, name) for name in archive.campaign_ids()]


def test_the_deposits_are_seeded(tmp_path):
    write_deposits(tmp_path)
    first = snapshot(tmp_path)
    write_deposits(tmp_path)
    assert snapshot(tmp_path) == first


def test_they_are_labelled_and_their_reports_are_complete(campaigns):
    assert [each.description.visibility for each in campaigns] == ["public", "private", "public"]
    for campaign in campaigns:
        assert "synthetic" in campaign.description.title
        assert all(getattr(campaign.description.report, key) for key in REQUIRED_TEXT)


def test_the_resistance_test_finds_its_truth_and_meets_the_protocol(campaigns):
    evaluation = evaluate("results", campaigns[0], {"result": "C_R", "against": "Fr"})
    found = evaluation.record.values["results"]["C_R"]["conditions"]
    assert [point["repeats"] for point in found] == [3, 3, 3, 6, 3]
    for point in found:
        truth = resistance.residuary_coefficient(point["condition"]["speed"])
        assert point["value"] == pytest.approx(truth, abs=point["U"])
    assert evaluation.record.warnings == ()
    assert b"<svg" in evaluation.picture("against-C_R")
    verdict = evaluate("protocol", campaigns[0]).record.values
    assert (verdict["met"], verdict["not_applicable"]) == (7, 3)


def test_the_turbine_test_finds_its_truth_and_has_one_run_to_go(campaigns):
    results = evaluate("results", campaigns[1]).record.values["results"]
    for index, name in enumerate(("C_P", "C_T")):
        for point in results[name]["conditions"]:
            truth = turbine.coefficients(**point["condition"])[index]
            assert point["value"] == pytest.approx(truth, abs=point["U"])
    progress = compare(campaigns[1].description.plan, {r.name: r.facts for r in campaigns[1].runs})
    assert (progress.done, progress.planned) == (29, 30)


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::ResourceWarning")
def test_results_are_exported_at_full_precision_as_csv_and_cf_netcdf(campaigns, tmp_path):
    points = evaluate("results", campaigns[0]).record.values["results"]["C_T"]["conditions"]
    for name in ("results.csv", "results.nc"):
        export_results(campaigns[0], tmp_path / name)
    rows = list(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))
    assert [float(row["speed [m s-1]"]) for row in rows] == list(resistance.SPEEDS)
    with xarray.open_dataset(tmp_path / "results.nc") as dataset:
        assert dataset["C_T"].coords["speed"].units == "m s-1"
        for column, key in (("C_T", "value"), ("C_T_U", "U"), ("C_T_dof", "dof")):
            expected = [point[key] for point in points]
            assert (
                [float(row[column]) for row in rows] == dataset[column].values.tolist() == expected
            )
    CheckSuite.load_all_available_checkers()
    passed, crashed = ComplianceChecker.run_checker(
        str(tmp_path / "results.nc"), ["cf:1.11"], 0, "normal"
    )
    assert (passed, crashed) == (True, False)
    with pytest.raises(RefusalError, match=r"\.csv or \.nc"):
        export_results(campaigns[0], tmp_path / "results.mat")


def test_the_wake_test_finds_its_truth_once_uniform_flow_has_scaled_it(campaigns):
    runs = tuple(run for run in campaigns[2].runs if not run.name.startswith("waves"))
    filters = {"range_filter": 3.5}
    factor = evaluate("field-uncertainty", Repeats(runs), filters).record.values["scale_factor"]
    calm = Repeats(tuple(run for run in runs if run.name.startswith("calm")))
    maps = evaluate("field", calm, filters | {"scale_factor": factor}).record.values["maps"]
    assert factor == pytest.approx(1.011, abs=0.004)
    assert abs(np.nanmean(np.array(maps["u"], float) - wake.mean_flow()[0])) < 0.006


def test_the_analyses_of_the_wake_report_have_answers(campaigns):
    runs = {run.name: run for run in campaigns[2].runs}
    for request in campaigns[2].description.report.analyses:
        target = Repeats(tuple(runs[name] for name in request.runs))
        assert evaluate(request.analysis, target, request.parameters).record.figures
