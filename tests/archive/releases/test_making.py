import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from archive.archive import Archive
from archive.authorship import Authorship
from archive.fixity import verify
from archive.home import Home
from archive.references import NotFoundError, Reference
from archive.releases.changes import changes_in, unreleased_changes
from archive.releases.contents import Contents
from archive.releases.making import make_release, withdraw_release
from archive.releases.records import WithdrawnError, releases_of
from archive.runs import revise_run, withdraw_run
from formats.findings import RefusalError
from tests.deposits import BY, edit, ocfl_faults, snapshot, statuses, table, take, write_deposit
from tests.released import RUNS, points, redescribe, write_campaign

FIRST = Reference("tow", release=1)


@pytest.fixture
def deposited(archive, folder):
    assert not take(archive, write_campaign(folder)).refused
    return folder


def digests(contents):
    versions = (contents.campaign, *contents.runs)
    return {(v.id, name): file.sha512 for v in versions for name, file in v.files.items()}


def results(cli, name):
    return json.loads(cli("analyze", "results", name, "--json").stdout)


def test_only_a_campaign_can_be_named_by_a_release_number():
    assert (Reference.parse("tow@1"), str(FIRST)) == (FIRST, "tow@1")
    assert Reference.parse("tow@v1") == Reference("tow", None, 1)
    for text in ("tow/r1@1", "tow@0", "tow@1@v1", "tow@1/r1"):
        with pytest.raises(NotFoundError):
            Reference.parse(text)


def test_all_that_a_release_lacks_is_said_at_once(archive, folder):
    take(archive, write_deposit(folder, runs=["r1"]))
    withdraw_run(archive, archive.run("tow", "r1"), Authorship("tester", "Wrong model"))
    with pytest.raises(RefusalError) as refusal:
        make_release(archive, "tow", BY)
    assert [each.code for each in refusal.value.findings] == [
        "no-creators",
        "no-license",
        "no-runs",
    ]


def test_each_released_run_has_its_own_file_with_the_current_licence(archive, deposited):
    samples = archive.run("tow", "fast").recording.find("drag")[1].values[:]
    redescribe(archive, license="CC0-1.0")
    make_release(archive, "tow", BY)
    runs = Contents.of(archive, FIRST).runs
    assert [run.id for run in runs] == RUNS
    for run, speed in zip(runs, (2, 2, 1), strict=True):
        with netCDF4.Dataset(run.files["run.nc"].path) as file:
            assert (file.id, file.license) == (f"tow/{run.id}", "CC0-1.0")
            assert file["condition_speed"][...] == speed
    np.testing.assert_array_equal(runs[1].recording.find("drag")[1].values[:], samples)
    assert runs[1].sources["r1.csv"].path == runs[2].sources["r1.csv"].path
    assert ocfl_faults(archive.home.archive) == []


def test_a_sharing_run_keeps_its_source_when_it_is_restated_after_a_release(archive, deposited):
    make_release(archive, "tow", BY)
    assert set(statuses(take(archive, deposited)).values()) == {"unchanged"}
    edit(deposited / "runs.csv", "fast,2,", "fast,2.1,")
    assert statuses(take(archive, deposited))["fast"] == "updated"
    assert archive.run("tow", "fast").sources["r1.csv"].read_bytes().decode() == table(0)


def test_repeating_stores_nothing_even_after_the_campaign_is_opened(archive, deposited):
    assert make_release(archive, "tow", BY).is_new
    redescribe(archive, visibility="public")
    before = snapshot(archive.home.archive)
    again = make_release(archive, "tow", BY)
    assert (again.is_new, again.release.number) == (False, 1)
    assert snapshot(archive.home.archive) == before


def test_a_release_keeps_its_bytes_and_numbers_and_the_next_tells_what_changed(
    archive, deposited, cli
):
    cli("release", "tow")
    files, numbers = digests(Contents.of(archive, FIRST)), results(cli, "tow@1")
    (deposited / "points.csv").write_text(points(6))
    (deposited / "r2.csv").write_text(table(7))
    edit(deposited / "runs.csv", "r2.csv,again,2,,\n", "r2.csv,again,2,,\nr2.csv,new,3,,\n")
    edit(deposited / "campaign.yaml", "Synthetic tow", "Synthetic tow, corrected")
    assert not take(archive, deposited, reason="Corrected").refused
    revise_run(archive, archive.run("tow", "slow"), {"notes": "Calm"}, BY)
    assert unreleased_changes(archive, "tow").added == ("new",)

    second = make_release(archive, "tow", Authorship("tester", "A new gain")).release
    assert digests(Contents.of(archive, FIRST)) == files
    assert results(cli, "tow@1") == numbers
    assert numbers["target"] == "tow@1"
    assert results(cli, "tow@2")["values"] != numbers["values"]
    assert second.record.notes == "A new gain"
    assert changes_in(archive, second).sentences() == [
        "Changed in the description: title.",
        "Attachments added, removed or corrected: points.csv.",
        "Runs added: new.",
        "Runs changed (samples, credit): again.",
        "Runs changed (calibration, credit): fast.",
        "Runs changed (calibration, notes, credit): slow.",
    ]


def test_a_run_withdrawn_later_is_left_out_and_everything_says_so(
    archive, deposited, cli, tmp_path
):
    cli("release", "tow")
    assert "tow@1 has this run" in cli("withdraw", "tow/again", "--reason", "Loose cell").stderr
    assert [run.id for run in Contents.of(archive, FIRST).runs] == ["fast", "slow"]
    record = results(cli, "tow@1")
    assert "Loose cell" in record["warnings"][0]
    assert not any("again" in name for name in record["inputs"])
    assert "Loose cell" in cli("list", "tow@1").stdout
    assert "Loose cell" in cli("analyze", "summary", "tow@1").stderr
    assert "Loose cell" in cli("export", "tow@1", "-o", tmp_path / "results.csv").stderr
    cli("report", "tow@1", "--kind", "data-description", "-o", tmp_path / "data.html")
    assert "Loose cell" in (tmp_path / "data.html").read_text(encoding="utf-8")
    with pytest.raises(WithdrawnError, match="Loose cell"):
        Contents.of(archive, FIRST).only(["again"])


def test_a_withdrawn_release_leaves_a_tombstone_and_keeps_its_number(
    archive, deposited, cli, tmp_path
):
    cli("release", "tow")
    with pytest.raises(RefusalError, match="Say why"):
        withdraw_release(archive, "tow", 1, BY)
    cli("withdraw", "tow@1", "--reason", "Wrong gain")
    before = snapshot(archive.home.archive)
    cli("withdraw", "tow@1", "--reason", "Another reason")
    assert snapshot(archive.home.archive) == before
    for call in (
        ("list", "tow@1"),
        ("analyze", "results", "tow@1"),
        ("export", "tow@1", "-o", tmp_path / "tow.zip"),
        ("report", "tow@1", "-o", tmp_path / "tow.html"),
    ):
        assert "Wrong gain" in cli(*call, status=1).stderr
    assert json.loads(cli("release", "tow", "--json").stdout)["number"] == 2
    listed = json.loads(cli("list", "tow", "--releases", "--json").stdout)
    assert [bool(each["withdrawn"]) for each in listed] == [True, False]
    assert "newest release is 2" in cli("list", "tow@3", status=1).stderr


def test_a_dry_run_stores_nothing(archive, deposited, cli):
    before = snapshot(archive.home.archive)
    assert "first release" in cli("release", "tow", "--dry-run").stdout
    assert snapshot(archive.home.archive) == before


def test_damaged_samples_are_not_given_a_new_checksum(archive, deposited):
    path = archive.run("tow", "slow").files["run.nc"].path
    path.write_bytes(path.read_bytes() + b"\0")
    with pytest.raises(RefusalError, match="has changed since it was stored"):
        make_release(archive, "tow", BY)
    assert releases_of(archive.campaign("tow")) == []


def test_racing_releases_make_one(archive, deposited, home):
    with ThreadPoolExecutor(3) as pool:
        made = list(pool.map(lambda _: make_release(Archive(Home(home)), "tow", BY), range(3)))
    assert sorted(each.is_new for each in made) == [False, False, True]
    assert len(releases_of(archive.campaign("tow"))) == 1
    assert verify(archive).findings == ()


def test_edits_made_during_a_release_are_in_it_whole(archive, deposited):
    edits = [
        lambda: revise_run(archive, archive.run("tow", "again"), {"notes": "Late"}, BY),
        lambda: redescribe(archive, license="MIT"),
    ]

    def interfere(done, total, name):
        if name == "slow" and edits:
            edits.pop()()

    make_release(archive, "tow", BY, interfere)
    contents = Contents.of(archive, FIRST)
    assert contents.campaign.description.license == "MIT"
    assert {run.manifest.credit.license for run in contents.runs} == {"MIT"}
    assert contents.runs[0].manifest.facts.notes == "Late"


def test_a_kill_at_any_step_leaves_a_release_whole_or_absent(tmp_path, folder, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    homes = tmp_path / "homes"
    take(Archive(Home(homes / "before")), write_campaign(folder))
    driver = [sys.executable, "-m", "tests.archive.releases.interrupted", homes]
    subprocess.run(driver, cwd=Path(__file__).parents[3], check=True)
    seen = set()
    for home in homes.glob("[0-9]*"):
        archive = Archive(Home(home))
        seen.add(len(releases_of(archive.campaign("tow"))))
        assert verify(archive).findings == (), home
        release = make_release(archive, "tow", BY).release
        assert (release.number, release.record.runs) == (1, {"again": 1, "fast": 2, "slow": 1})
    assert seen == {0, 1}
