"""After a fault the archive is valid, has all that was acknowledged, and shows nothing by half."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from archive.archive import Archive
from archive.fixity import verify
from archive.home import Home
from archive.preservation.places import Folder
from archive.preservation.replicas import replicate
from archive.releases.records import releases_of
from tests import released
from tests.archive.interrupted import OPERATIONS, RANDOM_KILLS
from tests.deposits import (
    contents,
    edit,
    flip_a_bit,
    ocfl_faults,
    table,
    take,
    write_deposit,
)
from tests.servers import IS_ROOT

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.usefixtures("no_flushing")


@pytest.fixture
def before(tmp_path):
    (tmp_path / "homes/before").mkdir(parents=True)
    return Archive(Home(tmp_path / "homes/before"))


def survivors(before, operation, faults, given):
    """Each outcome of the fault, as the next command opens it, and whether it was acknowledged.

    Many attempts leave the same outcome, and one of each is given. ocfl-py validates it once the
    caller has repeated the operation; and before that too, unless it was damaged to begin with.
    """
    homes = before.home.path.parent
    driver = [sys.executable, "-m", "tests.archive.interrupted", operation, faults, given, homes]
    subprocess.run(driver, cwd=ROOT, check=True)
    attempts, seen, roots = sorted(homes.glob("[0-9]*")), set(), []
    assert len(attempts) >= RANDOM_KILLS
    for home in attempts:
        archive, acknowledged = Archive(Home(home)), (home / "acknowledged").exists()
        assert not list(archive.home.staging.glob("draft-*"))
        root = archive.home.archive
        if operation == "repair":
            outcome = (*sorted(contents(root).items()), *archive.store.damage.everything())
        else:
            assert not root.exists() or verify(archive).findings == (), home
            outcome = tuple(sorted(path.relative_to(root) for path in root.rglob("*")))
        if (outcome, acknowledged) not in seen:
            seen.add((outcome, acknowledged))
            if operation != "repair" and root.exists():
                roots.append(shutil.copytree(root, home / "as-it-was-left"))
            yield archive, acknowledged
            roots.append(root)
    assert ocfl_faults(*roots) == []


def sources(archive):
    runs = archive.runs("tow")
    return {run.id: run.sources[f"{run.id}.csv"].read_bytes().decode() for run in runs}


@pytest.mark.parametrize("earlier", [None, table(0)], ids=["first version", "next version"])
def test_a_failure_at_any_step_leaves_a_write_whole_or_absent(before, folder, earlier):
    write_deposit(folder, runs=["r1"])
    if earlier:
        take(before, folder)
    (folder / "r1.csv").write_text(table(1))
    seen = set()
    for archive, acknowledged in survivors(before, "ingest", "kill,full", folder):
        seen.add(sources(archive).get("r1"))
        assert not acknowledged or sources(archive) == {"r1": table(1)}
        assert OPERATIONS["ingest"](archive, folder)
        assert sources(archive) == {"r1": table(1)}
        assert archive.run("tow", "r1").version == (2 if earlier else 1)
    assert seen == {earlier, table(1)}


def test_an_ingest_that_is_killed_at_any_moment_is_completed_by_the_next(before, folder):
    tables = {f"r{number}": table(number) for number in range(3)}
    write_deposit(folder, runs=tables)
    counts = set()
    for archive, _ in survivors(before, "ingest", "random", folder):
        assert sources(archive).items() <= tables.items()
        counts.add(len(sources(archive)))
        assert OPERATIONS["ingest"](archive, folder)
        assert sources(archive) == tables
        assert {run.version for run in archive.runs("tow")} == {1}
    assert len(counts) > 1


def test_a_release_that_is_killed_at_any_moment_is_whole_or_absent(before, folder):
    take(before, released.write_campaign(folder))
    released.redescribe(before, license="CC0-1.0")  # So the release has to rewrite each run.
    for archive, _ in survivors(before, "release", "random", folder):
        left = releases_of(archive.campaign("tow"))
        assert OPERATIONS["release"](archive, folder)
        [release] = releases_of(archive.campaign("tow"))
        assert left in ([], [release])
        assert release.record.runs == dict.fromkeys(released.RUNS, 2)
        assert {run.manifest.credit.license for run in archive.runs("tow")} == {"CC0-1.0"}


def test_a_repair_that_is_cut_short_harms_nothing(before, folder, tmp_path):
    take(before, write_deposit(folder))
    replicate(before.store, Folder(tmp_path / "copy"), "tester")
    good = contents(before.home.archive)
    flip_a_bit(before.run("tow", "r1").files["run.nc"].path)
    shutil.rmtree(before.store.folder("urn:tankbook:tow/r2"))
    verify(before)
    bad = contents(before.home.archive)
    for archive, acknowledged in survivors(before, "repair", "kill,full,random", tmp_path / "copy"):
        left = contents(archive.home.archive)
        assert left.keys() in (good.keys(), bad.keys())
        assert all(data in (good[name], bad.get(name)) for name, data in left.items())
        assert left == good or not acknowledged
        samples = archive.run("tow", "r1").files["run.nc"]
        name = samples.location.relative_to(archive.home.archive)
        assert left[name] == good[name] or samples.is_known_damaged
        assert OPERATIONS["repair"](archive, tmp_path / "copy")
        assert contents(archive.home.archive) == good
        assert archive.store.damage.everything() == {}


def test_a_read_only_archive_is_read_checked_and_copied_but_never_written(folder, cli, monkeypatch):
    """Permissions do not bind root, so root does this under another id."""
    with tempfile.TemporaryDirectory() as name:
        outer = Path(name)
        outer.chmod(0o777)
        monkeypatch.setenv("TANKBOOK_HOME", str(outer / "home"))
        deposit = write_deposit(outer / "deposit")
        cli("ingest", deposit)
        cli("replicate", outer / "first")
        (deposit / "r3.csv").write_text(table(3))
        stored = contents(outer / "home")
        subprocess.run(["chmod", "-R", "a+rX,a-w", outer / "home"], check=True)
        os.seteuid(65534 if IS_ROOT else os.geteuid())
        try:
            assert "cannot be written" in cli("ingest", deposit, status=1).stderr
            assert "r2" in cli("list", "tow").stdout
            assert "cannot be logged" in cli("verify").stderr
            cli("replicate", outer / "rescued")
        finally:
            os.seteuid(os.getuid())
            subprocess.run(["chmod", "-R", "u+w", outer / "home"], check=True)
        assert contents(outer / "home") == stored
        assert contents(outer / "rescued") == contents(outer / "home/archive")
        cli("ingest", deposit)
        assert Archive(Home.default()).run_ids("tow") == ["r1", "r2", "r3"]
        assert ocfl_faults(outer / "home/archive") == []


def race(*deposits):
    command = [sys.executable, "-m", "tankbook", "ingest"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    writers = [subprocess.Popen([*command, deposit], **quiet) for deposit in deposits]
    return [writer.wait() for writer in writers]


def test_writers_racing_for_the_same_runs_lose_nothing(archive, folder):
    names = [f"r{number}" for number in range(12)]
    write_deposit(folder, runs=names)
    assert race(folder, folder, folder) == [0, 0, 0]
    assert [(run.id, run.version) for run in archive.runs("tow")] == [(name, 1) for name in names]
    assert verify(archive).findings == ()


def test_of_two_writers_who_disagree_on_a_run_and_its_campaign_one_is_told(archive, tmp_path):
    take(archive, write_deposit(tmp_path / "first", runs=["r0"]))
    rivals = [write_deposit(tmp_path / name, runs=[name]) for name in ("a", "b")]
    for seed, rival in enumerate(rivals):
        edit(rival / "campaign.yaml", "Synthetic tow", f"Tow {rival.name}")
        (rival / "both.csv").write_text(table(seed + 10))
    statuses = race(*rivals)
    assert sorted(statuses) == [0, 1]
    winner = statuses.index(0)
    assert sources(archive)["both"] == table(winner + 10)
    assert rivals[winner].name in sources(archive)
    versions = range(1, archive.campaign("tow").version + 1)
    titles = [archive.campaign("tow", number).description.title for number in versions]
    assert f"Tow {rivals[winner].name}" in titles
    assert OPERATIONS["ingest"](archive, rivals[1 - winner])
    assert sources(archive).keys() == {"r0", "a", "b", "both"}
    assert ocfl_faults(archive.home.archive) == []
