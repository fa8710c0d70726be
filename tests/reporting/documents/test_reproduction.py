"""``tankbook reproduce``."""

import json
import shutil

import pytest

from archive.authorship import Authorship
from archive.runs import revise_run, withdraw_run
from reporting.documents.checking.comparison import compare
from reporting.documents.checking.embedded import RECORD
from reporting.documents.checking.record import Entry
from reporting.engine import evaluate
from reporting.targets import CampaignTarget
from tankstats.uncertainty import monte_carlo
from tests.documents import record_of, with_files
from tests.frozen.packed import unpack


@pytest.fixture
def reproduce(cli, tmp_path):
    def run(pdf, status):
        (tmp_path / "given.pdf").write_bytes(pdf)
        return json.loads(cli("reproduce", tmp_path / "given.pdf", "--json", status=status).stdout)

    return run


def altered(pdf, change):
    record = record_of(pdf)
    change(record)
    return with_files(pdf, **{RECORD: json.dumps(record).encode()})


def first_point(record):
    return record["analyses"][0]["values"]["results"]["C_D"]["conditions"][0]


def test_an_issued_file_reproduces_after_corrections(issued_pdf, archive, reproduce):
    revise_run(archive, archive.run("tow", "r1"), {"exclude": "snag"}, Authorship("AB", "Snagged"))
    withdraw_run(archive, archive.run("tow", "r2"), Authorship("AB", "Wrong model"))
    found = reproduce(issued_pdf, 0)
    assert found["numbers"] > 100
    assert found["issued"]["revision"] == "1"
    notes = {each["file"]: each["message"] for each in found["findings"]}
    assert "Snagged" in notes["tow/r1@v1"]
    assert "Wrong model" in notes["tow/r2@v1"]


def test_a_copy_with_other_pages_is_not_an_issued_file(issued_pdf, reproduce, cli, tmp_path):
    assert reproduce(with_files(issued_pdf), 0)["issued"] is None
    assert "not one that the archive issued" in cli("reproduce", tmp_path / "given.pdf").stdout


@pytest.mark.parametrize(("factor", "status"), [(1 + 1e-10, 0), (1 + 1e-8, 1)])
def test_numbers_are_held_to_a_relative_1e_9(issued_pdf, reproduce, factor, status):
    def scale(record):
        first_point(record)["U"] *= factor

    places = [each["place"] for each in reproduce(altered(issued_pdf, scale), status)["findings"]]
    assert places == ["values.results.C_D.conditions.0.U"] * status


@pytest.mark.parametrize(
    "change",
    [
        lambda record: first_point(record).update(plus_minus="(10.00 ± 0.01) kg/m"),
        lambda record: first_point(record).update(meets_target=False),
        lambda record: first_point(record).update(value=None),
        lambda record: first_point(record).pop("U"),
        lambda record: record["analyses"][0]["parameters"].update(confidence=0.9),
        lambda record: record["analyses"][0].update(analysis="nothing"),
        lambda record: record["analyses"][0]["inputs"].pop("tow/r1@v1"),
        lambda record: record["analyses"].pop(0),
        lambda record: record["inputs"]["tow/r1@v1"].update({"run.nc": "0" * 128}),
        lambda record: record["inputs"].pop("tow/r1@v1"),
        lambda record: record["inputs"].update({"tow/r1@v9": {}}),
        lambda record: record.update(record_version=2),
    ],
)
def test_an_altered_record_fails(issued_pdf, reproduce, change):
    findings = reproduce(altered(issued_pdf, change), 1)["findings"]
    assert any(each["severity"] == "error" for each in findings)


def test_a_report_that_the_first_release_issued_reproduces(home, reproduce):
    unpack("format-1", home)
    (path,) = home.glob("archive/**/reports/1.pdf")
    assert record_of(path.read_bytes())["software"]["tankbook"] == "0.1.0"
    found = reproduce(path.read_bytes(), 0)
    assert found["numbers"] > 100
    assert found["issued"]["revision"] == "1"


@pytest.fixture
def compare_older(issued_pdf):
    """Compares the results with those of an earlier Tankbook, which `change` makes of them."""

    def compared(change):
        today, older = (record_of(issued_pdf)["analyses"][0] for _ in range(2))
        older["software"]["tankbook"] = "0.0.1"
        change(older)
        return compare(Entry(**older), Entry(**today | {"warnings": ["Run r1 has 3 spikes."]}))

    return compared


def test_a_later_tankbook_may_say_more_and_lay_its_tables_out_otherwise(compare_older):
    def as_it_was(entry):
        entry["conclusion"] = "All 2 conditions are fine."
        entry["tables"] = entry["tables"][1::-1]
        table = entry["tables"][1]
        for row in (table["columns"], *table["rows"]):
            del row[1]
        table["columns"][-1] |= {"label": "Coverage", "digits": 7}

    comparison = compare_older(as_it_was)
    assert comparison.differences == {}
    warning, sentence = comparison.remarks
    assert "now warns: Run r1" in warning
    assert "other figures in 1 sentence" in sentence


def test_a_later_tankbook_may_group_thousands(issued_pdf):
    today, older = (record_of(issued_pdf)["analyses"][0] for _ in range(2))
    older["software"]["tankbook"] = "0.0.1"
    older["tables"][0]["rows"][0][0], today["tables"][0]["rows"][0][0] = "1200 runs", "1,200 runs"
    assert compare(Entry(**older), Entry(**today)).differences == {}


@pytest.mark.parametrize(
    "change",
    [
        lambda entry: first_point({"analyses": [entry]}).update(U=0.1),
        lambda entry: first_point({"analyses": [entry]}).update(plus_minus="(−10.00 ± 0.12) kg/m"),
        lambda entry: entry["tables"][0]["rows"][0].__setitem__(3, 0.5),
        lambda entry: entry["tables"][0]["rows"][0].__setitem__(2, "(10.00 ± 0.12) × 10³ kg/m"),
        lambda entry: entry["tables"][0].update(name="gone"),
    ],
)
def test_a_later_tankbook_may_not_give_other_numbers(compare_older, change):
    assert compare_older(change).differences


def test_an_altered_table_fails(issued_pdf, reproduce):
    found = reproduce(with_files(issued_pdf, **{"001-results-runs.csv": b"Run\r\n"}), 1)
    assert [each["file"] for each in found["findings"]] == ["001-results-runs.csv"]


def test_a_changed_byte_in_the_archive_is_named(issued_pdf, archive, reproduce):
    path = archive.run("tow", "r3").files["run.nc"].path
    path.chmod(0o600)
    path.write_bytes(path.read_bytes()[:-1] + b"?")
    (finding,) = reproduce(issued_pdf, 1)["findings"]
    assert (finding["file"], finding["place"]) == ("tow/r3@v1", "run.nc")


def test_an_archive_without_the_campaign_says_so_once(issued_pdf, home, reproduce):
    shutil.rmtree(home)
    assert [each["code"] for each in reproduce(issued_pdf, 1)["findings"]] == ["missing"]


def test_a_file_that_is_no_report_is_refused(issued_pdf, reproduce):
    files = {
        b"": "not-a-pdf",
        issued_pdf[:5000]: "not-a-pdf",
        with_files(issued_pdf, **{RECORD: None}): "no-record",
        with_files(issued_pdf, **{RECORD: b"{"}): "bad-record",
    }
    for content, code in files.items():
        assert reproduce(content, 1)["findings"][0]["code"] == code


def test_other_draws_agree_within_their_standard_errors(tow, archive, monkeypatch):
    inputs = {"F": {"channel": "Fx", "uncertainty": [{"standard": "5%"}]}}
    tow(results={"drag": {"equation": "F", "inputs": inputs}})

    def simulated():
        target = CampaignTarget.load(archive, "tow")
        return evaluate("results", target, {"monte_carlo": 20_000}).record

    recorded = Entry.of(simulated())
    mean = "values.results.drag.conditions.0.monte_carlo.mean"
    assert recorded.standard_errors[mean] == pytest.approx(0.5 / 20_000**0.5, rel=0.1)
    monkeypatch.setattr(monte_carlo, "_SEED", 7)
    again = simulated()
    assert mean in compare(recorded, again).differences

    older = recorded.model_copy(update={"software": recorded.software | {"numpy": "1.0"}})
    assert compare(older, again).differences == {}
    older.values["results"]["drag"]["conditions"][0]["monte_carlo"]["mean"] += 0.1
    older.standard_errors[mean] = 1.0
    assert mean in compare(older, again).differences
