import csv
import json
import re
import shutil

import pytest

from formats.templates import TEMPLATES
from formats.yaml_file import YamlFile

DATA = "time [s],drag [N]\n0,1\n1,2\n"


@pytest.fixture
def folder(tmp_path):
    (path := tmp_path / "Tow: day #1").mkdir()
    return path


def fill(folder, **values):
    text = (folder / "campaign.yaml").read_text(encoding="utf-8")
    for key, value in values.items():
        text = re.sub(rf"\b{key}: +(?=[#}}])", f"{key}: {value} ", text)
    (folder / "campaign.yaml").write_text(text, encoding="utf-8")


def log(folder):
    return list(csv.DictReader((folder / "runs.csv").read_text(encoding="utf-8-sig").splitlines()))


def test_real_files_ingest_once_the_listed_blanks_are_filled(cli, folder, shared):
    shutil.copy(shared / "data/formats/lvm/lvm_read/short.lvm", folder)
    (folder / "a.csv").write_text("date,x\n10/06/2010 10:00,1\n10/06/2010 10:01,2\n")
    (folder / "notes.txt").write_text("Calm water\n")
    said = cli("init", folder, "--day-first")
    for item in ("facility", "process", "timezone", "operator (for a)", "the unit of x"):
        assert item in said.stdout
    assert "notes.txt" in said.stderr
    assert [row["start"][:10] for row in log(folder)] == ["2010-06-10", "2013-02-19"]
    cli("ingest", folder, status=1)
    people = dict.fromkeys(("operator", "software", "computer"), "unknown")
    fill(folder, name="Tank", timezone="UTC", process="Tow", units="m", **people)
    assert "Runs: 2 new" in cli("ingest", folder).stdout


def test_nothing_is_invented(cli, folder):
    (folder / "a.csv").write_text(DATA)
    drafted = json.loads(cli("init", folder, "--json").stdout)
    content = YamlFile.read(folder / "campaign.yaml").content
    assert (content["title"], content["visibility"]) == ("Tow: day #1", "private")
    assert not any([*content["run_defaults"].values(), *content["facility"].values()])
    assert log(folder)[0]["start"] == ""
    assert drafted["missing"]["start"] == ["a"]


def test_an_ambiguous_file_gets_the_key_that_settles_it(cli, folder):
    (folder / "a.csv").write_text("date,x [m]\n10/06/2010 10:00,1\n10/06/2010 10:01,2\n")
    assert "day_first, under reading" in cli("init", folder).stdout
    assert YamlFile.read(folder / "campaign.yaml").content["reading"] == {"day_first": None}
    assert len(log(folder)) == 1


@pytest.mark.parametrize(
    ("name", "text"), [("Campaign.yml", "id: a\ntitle: A\n"), ("runs.csv", "file\na.csv\n")]
)
def test_nothing_is_overwritten(cli, folder, name, text):
    (folder / "a.csv").write_text(DATA)
    (folder / name).write_text(text)
    assert f"{name} was there" in cli("init", folder).stdout
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert len(before) == 3
    assert "already" in cli("init", folder, status=1).stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    assert (folder / name).read_text() == text


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_gives_its_method_and_none_of_its_people(cli, tmp_path, name):
    cli("init", tmp_path / "new", "--template", name)
    text = (tmp_path / "new/campaign.yaml").read_text(encoding="utf-8")
    assert "synthetic" not in text.lower()
    content = YamlFile.parse(text, "").content
    assert content["results"]
    assert content["factors"][0] in (tmp_path / "new/runs.csv").read_text(encoding="utf-8")
    fill(tmp_path / "new", name="Tank")
    cli("ingest", tmp_path / "new")


def test_a_folder_that_is_not_there_is_refused(cli, tmp_path):
    assert "cannot be read" in cli("init", tmp_path / "absent", status=1).stderr


def test_a_drafted_folder_is_not_inspected_as_one_run(cli, folder):
    (folder / "a.csv").write_text(DATA)
    cli("init", folder)
    assert "Inspect one of its files" in cli("inspect", folder, status=1).stderr


@pytest.mark.parametrize(("zone", "meant"), [("oslo", "Europe/Oslo"), ("UTC+1", "Etc/GMT-1")])
def test_a_zone_that_is_nearly_right_is_spelt_out(cli, folder, zone, meant):
    said = cli("init", folder, "--timezone", zone, status=2).stderr
    assert f'"{meant}"?' in said or f"write {meant}," in said
