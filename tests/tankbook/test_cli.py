import json
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import xarray as xr

from reporting import catalogue
from tankbook.cli import COMMANDS
from tests.deposits import table, write_deposit

MANDATORY = [
    f"--set={key}={value}"
    for key, value in {
        "start": "2025-03-14T09:30:00Z",
        "facility": "Synthetic tank",
        "process": "Tow",
        "operator": "unknown",
        "software": "unknown",
        "computer": "unknown",
    }.items()
]


@pytest.fixture
def folder(cli, tmp_path):
    log = "file,run,window_start,speed [m/s]\nr1.csv,r1,1,1\nr2.csv,r2,1,2\nr2.csv,r2b,3,3\n"
    cli("ingest", write_deposit(tmp_path / "deposit", log=log))
    return tmp_path / "deposit"


def test_help_imports_nothing_heavy():
    probe = "import sys, tankbook.cli; print({'numpy', 'pydantic', 'django'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True) == "set()\n"


def test_help_keeps_the_flags_on_reading_apart(cli):
    heading = "For what a file does not state:"
    own, reading = cli("analyze", "harmonics", "--help").stdout.split(heading)
    assert "--period" in own
    assert "--json" in own
    assert "--encoding" not in own
    assert "--encoding" in reading
    assert heading not in cli("analyze", "results", "--help").stdout


def test_every_command_and_analysis_has_help(cli):
    for name in COMMANDS:
        assert f"tankbook {name}" in cli(name, "--help").stdout
    for name in catalogue.names():
        assert "--json" in cli("analyze", name, "--help").stdout


def test_inspect_describes_a_file_that_ingest_would_refuse(cli, tmp_path, home):
    (tmp_path / "bare.csv").write_text("Drag force [N],cell\n1,2\n2,4\n6,9\n")
    found = json.loads(cli("inspect", tmp_path / "bare.csv", "--json").stdout)
    keys = ("original_name", "units", "count", "first", "last", "mean")
    assert [found["channels"][0][key] for key in keys] == ["Drag force", "N", 3, 1, 6, 3]
    assert {"start", "rate", "units.cell"} < set(found["missing"])
    settled = cli("inspect", tmp_path / "bare.csv", "--rate", 5, "--units", "cell=mV").stdout
    assert "3 samples at 5 Hz" in settled
    assert not home.exists()


def test_single_files_start_a_private_campaign(cli, tmp_path):
    (tmp_path / "Run 7.csv").write_text(table(1))
    cli("ingest", tmp_path / "Run 7.csv", "--campaign", "c", *MANDATORY, "--set", "speed [kn]=2")
    assert json.loads(cli("list", "--json").stdout)[0]["visibility"] == "private"
    (run,) = json.loads(cli("list", "c", "--json").stdout)
    assert (run["id"], run["conditions"]["speed"]["value"]) == ("Run_7", 2)
    assert "Deposited Run 7.csv" in cli("list", "c/Run_7").stdout


def test_a_refused_run_gives_status_one_after_the_others_are_stored(cli, folder):
    (folder / "r1.csv").write_text(table(42))
    result = cli("ingest", folder, status=1)
    assert "r1.csv: tow/r1 was stored" in result.stderr
    assert "1 refused, 2 unchanged" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("list nowhere", 1, 'no campaign "nowhere"'),
        ("list tow/r1@v9", 1, "newest version is v1"),
        ("inspect absent.csv", 1, "absent.csv: No such file"),
        ("ingest absent", 1, "absent: No such file"),
        ("ingest . --replace", 2, "--reason"),
        ("ingest deposit/r1.csv", 2, "--campaign"),
        ("ingest deposit/r1.csv --campaign a/b", 1, "cannot be an id"),
        ("ingest deposit --set operator", 2, "KEY=VALUE"),
        ("ingest deposit --timezone Mars", 2, "not a time zone"),
        ("export tow/r1 -o run.xyz", 1, ".nc, .csv"),
        ("export tow/r1 -o absent/run.nc", 1, "cannot be written"),
        ("export tow/r1 -o run.nc --channel Fq", 1, 'no channel "Fq"'),
        ("analyze sumary tow/r1", 2, 'Did you mean "summary"'),
        ("analyze summary absent.csv", 1, "no such file"),
        ("analyze summary tow/r1 --window 70 80", 1, "runs from 0 to 4.9 s"),
        ("analyze convergence tow/r1", 1, "Fx, cell"),
        ("analyze convergence tow/r1 --channel Fx --confidence 95", 2, "0.95"),
        ("analyze results tow/r1", 1, "takes a campaign"),
    ],
)
def test_a_mistake_is_explained(cli, folder, monkeypatch, arguments, status, said):
    monkeypatch.chdir(folder.parent)
    result = cli(*arguments.split(), status=status)
    assert said in result.stderr
    assert [path.name for path in sorted(folder.parent.iterdir())] == ["deposit", "home"]


def test_a_refusal_is_json_when_json_was_asked_for(cli):
    (finding,) = json.loads(cli("list", "nowhere", "--json", status=1).stdout)["findings"]
    assert finding["code"] == "not-found"


def test_users_text_cannot_steer_the_terminal(cli, tmp_path):
    write_deposit(tmp_path / "d", log='file,exclude\nr1.csv,"[bold]x[/bold]\x9b2J"\n', runs=["r1"])
    cli("ingest", tmp_path / "d")
    shown = cli("list", "tow").stdout
    assert "[bold]x[/bold]" in shown
    assert "\x9b" not in shown


def test_export_gives_a_subset_the_original_and_a_zip(cli, folder, tmp_path):
    expected = np.loadtxt(folder / "r1.csv", delimiter=",", skiprows=1, usecols=1)
    cli("export", "tow/r1", "-o", tmp_path / "part.nc", "--channel", "Fx", "--window", 1, 2)
    with xr.open_dataset(tmp_path / "part.nc") as part:
        np.testing.assert_array_equal(part.Fx, expected[10:21])
        assert (part.number_of_samples, part.number_of_channels) == (11, 1)
    cli("export", "tow/r1", "--original", "-o", tmp_path / "back.csv")
    assert (tmp_path / "back.csv").read_bytes() == (folder / "r1.csv").read_bytes()
    cli("export", "tow/r1", "-o", tmp_path / "all.zip")
    with zipfile.ZipFile(tmp_path / "all.zip") as packed:
        assert packed.namelist() == ["r1.csv", "r1.nc", "source/r1.csv"]


def test_a_run_that_shares_samples_exports_under_its_own_conditions(cli, folder, tmp_path):
    cli("export", "tow/r2b", "-o", tmp_path / "run.nc")
    with xr.open_dataset(tmp_path / "run.nc") as run:
        assert (run.id, run.condition_speed) == ("tow/r2b", 3)


def test_a_campaign_stands_for_each_of_its_runs(cli, folder):
    cli("withdraw", "tow/r2", "--reason", "Another client's")
    records = json.loads(cli("analyze", "summary", "tow", "--json").stdout)
    assert [record["target"] for record in records] == ["tow/r1@v1", "tow/r2b@v1"]


def test_an_answer_is_the_same_from_the_cache_and_after_its_damage(cli, folder, home, tmp_path):
    arguments = ("analyze", "convergence", "tow/r1", "--channel", "Fx", "--json")
    first = cli(*arguments, "--plot", tmp_path / "figure.png").stdout
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
    assert cli(*arguments).stdout == first
    (cached,) = (home / "cache").rglob("*.json")
    cached.write_bytes(cached.read_bytes().replace(b"Fx", b"Fy"))
    assert cli(*arguments).stdout == first
