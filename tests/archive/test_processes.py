import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time

import pytest

from archive.archive import Archive
from archive.home import Home
from archive.ingest import processes
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from archive.ocfl.store import Store
from tests.deposits import BY, ocfl_faults, take, write_deposit

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")


@pytest.fixture
def day(tmp_path, monkeypatch):
    """Two shares and more, with a bad file and a file of two runs."""
    monkeypatch.setattr(processes, "MANY_RUNS", 2)
    names = [f"r{number}" for number in range(14)]
    log = ["file,run", *(f"{name}.csv,{name}" for name in names), "r3.csv,again"]
    folder = write_deposit(tmp_path / "day", "", "\n".join(log), names)
    (folder / "r7.csv").write_text("No numbers\n")
    return folder


def assert_stored_as_in_turn(archive, day):
    deposit, alone = from_folder(day), Archive(Home(day.parent / "alone"))
    with processes.processes_for(archive, deposit) as spread:
        assert multiprocessing.active_children()
        report = ingest(archive, deposit, Options(BY), None, spread)
    assert not multiprocessing.active_children()
    assert report == take(alone, day)
    assert [run.status for run in report.runs].count("new") == 14
    for ours, theirs in zip(archive.runs("tow"), alone.runs("tow"), strict=True):
        assert ours.manifest == theirs.manifest


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_several_processes_store_what_one_would(archive, day, monkeypatch, start):
    monkeypatch.setattr(processes, "_START", start)
    monkeypatch.setattr(processes, "_MOST_PROCESSES", 2)
    assert_stored_as_in_turn(archive, day)


def test_a_process_that_dies_within_a_commit_loses_no_run(archive, day, monkeypatch):
    parent, finish, died = os.getpid(), Store._finish, day.parent / "died"

    def die_at_r5(store, object_id):
        if os.getpid() != parent and object_id.endswith("/r5"):
            died.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        finish(store, object_id)

    monkeypatch.setattr(processes, "_START", "fork")
    monkeypatch.setattr(Store, "_finish", die_at_r5)
    assert_stored_as_in_turn(archive, day)
    assert died.exists()
    assert not ocfl_faults(archive.home.archive)


def test_ctrl_c_does_not_wait_for_the_shares(archive, day, monkeypatch):
    def interrupt(done, total, name):
        if done > 1:
            raise KeyboardInterrupt

    def stuck_at_r2(store, draft, who, why):
        if draft.base.id.endswith("/r2"):
            signal.pause()
        commit(store, draft, who, why)

    commit, deposit = Store.commit, from_folder(day)
    monkeypatch.setattr(processes, "_START", "fork")
    monkeypatch.setattr(Store, "commit", stuck_at_r2)
    with pytest.raises(KeyboardInterrupt), processes.processes_for(archive, deposit) as spread:
        ingest(archive, deposit, Options(BY), interrupt, spread)
    assert "r2" not in archive.run_ids("tow")
    assert [path.name for path in archive.home.staging.iterdir()] == ["commit.lock"]


def test_the_processes_end_when_the_command_is_killed(cli, home, tmp_path):
    names = [f"r{number}" for number in range(processes.MANY_RUNS)]
    folder = write_deposit(tmp_path / "day", runs=names)
    line = [sys.executable, "-m", "tankbook", "ingest", folder]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as command:
        while len(Archive(Home(home)).run_ids("tow")) < 3 and command.poll() is None:
            time.sleep(0.01)
        command.kill()
        command.communicate(timeout=30)  # Its output stays open while any of them lives.
    again = json.loads(cli("ingest", folder, "--json").stdout)
    assert {run["status"] for run in again["runs"]} == {"new", "unchanged"}
    cli("verify")
