"""What must not depend on one host. tests/operations has the real servers."""

import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from unittest import mock

import pytest
from django.utils import timezone

from archive.archive import Archive
from archive.authorship import Authorship
from archive.home import Home
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from archive.runs import revise_run
from portal import index
from portal.deposit.shares import among_workers
from portal.jobs import chores, execution, queue, states
from portal.jobs.broker import huey
from portal.jobs.kinds import Work, job_kind
from portal.jobs.spreading import spreadable
from portal.models import Job, Tally
from reporting import cache
from tests.deposits import write_deposit
from tests.portal.support.live import ROOT
from tests.portal.support.synthetic import PUBLIC

CALIBRATED = """
factors: [speed]
channels: {cell: {calibration: load-cell, calibrated_name: drag}}
calibrations: {load-cell: {file: points.csv, x: voltage, y: force, sensor: S, date: 2025-03-01}}
"""

leading = job_kind("test-leading")(lambda work: {})
doubling = spreadable("test-doubling")(lambda text: 2 * text)


@pytest.fixture
def work(world):
    return Work(states.claim(queue.submit(leading, world.actor("editor"), "Leading", {}).pk))


def offered():
    return Job.objects.filter(kind=doubling.kind.name, state="queued")


@pytest.mark.parametrize("helpers", ["absent", "working", "dying"])
def test_every_task_is_done_once_whatever_the_other_workers_do(work, helpers):
    results, taken = [], 0
    for result in doubling.map(work, list("abcdefg")):
        results.append(result)
        assert offered().count() <= 1
        if helpers != "absent" and (job := offered().first()):
            taken += 1
            (execution.perform if helpers == "working" else states.interrupt)(states.claim(job.pk))
    assert sorted(results) == [2 * letter for letter in "abcdefg"]
    assert (taken > 1, Job.objects.count()) == (helpers != "absent", 1)


def test_a_task_is_dropped_when_the_job_that_offered_it_has_ended(world, work):
    next(doubling.map(work, list("abc")))
    states.fail(work.job, [])
    assert [job.result for job in world.run_jobs()] == [{}]


def test_a_deposit_in_shares_is_stored_as_one_in_turn(world, work, tmp_path):
    """With a bad file, a file of several runs, tare runs, and later a corrected calibration."""
    names = [f"r{number}" for number in range(25)]
    rows = [f"{name}.csv,{name},1.5,{'r24' if name != 'r9' else 'gone'}" for name in names]
    log = ["file,run,speed [m/s],tare_run", *rows, "r1.csv,again1,2,", "r3.csv,again3,2,"]
    folder = write_deposit(tmp_path / "day", CALIBRATED, "\n".join(log), names)
    for name in ("r0", "r7"):
        (folder / f"{name}.csv").write_text("No numbers\n")
    alone, shares = Archive(Home(tmp_path / "alone")), []

    def spread(some):
        shares.extend(some)
        return among_workers(work, some)

    for gain, reason in ((50, None), (51, "Wrong weights")):
        points = [f"{volts},{gain * volts + volts % 2 / 100}" for volts in range(6)]
        (folder / "points.csv").write_text("\n".join(["voltage [V],force [N]", *points]))
        options = Options(Authorship("tests", reason), replace=bool(reason))
        report = ingest(world.archive, from_folder(folder), options, None, spread)
        assert report == ingest(alone, from_folder(folder), options)
        for ours, theirs in zip(world.archive.runs("tow"), alone.runs("tow"), strict=True):
            assert ours.manifest == theirs.manifest
        (folder / "runs.csv").write_text("\n".join(log[:5]))
    assert [run.status for run in report.runs].count("updated") == 25
    assert sum(bool(share.requests) for share in shares) >= 3
    assert sum(bool(share.to_recalibrate) for share in shares) >= 2


@pytest.mark.parametrize("hours", [-1, 1])
def test_a_wrong_clock_loses_no_job_and_steals_none(work, hours):
    with mock.patch.object(timezone, "now", return_value=timezone.now() + timedelta(hours=hours)):
        states.renew(work.job)
        queue.revive()
    assert queue.current(work.job).state == "running"


def test_a_chore_is_done_by_one_of_the_workers_that_wake_for_it(world, monkeypatch):
    monkeypatch.setattr("portal.jobs.schedule.close_old_connections", lambda: None)
    monkeypatch.setattr(chores.audits, "keep_schedule", done := mock.Mock())
    (watch,) = (t for t in huey.read_periodic(datetime(2025, 3, 14, 9, 30)) if t.name == "watch")
    for rounds in (1, 2):
        for _ in range(3):
            watch.execute()
        assert done.call_count == rounds
        Tally.objects.update(expires=timezone.now())


def test_the_caches_keys_follow_the_code_and_not_where_or_when_it_was_installed(tmp_path):
    for package in ("reporting", "archive", "formats", "tankstats"):
        shutil.copytree(ROOT / package, tmp_path / package, copy_function=shutil.copy)
    script = [sys.executable, "-c", "from reporting.cache import key; print(key(), end='')"]
    assert subprocess.check_output(script, cwd=tmp_path, text=True) == cache.key()
    (tmp_path / "tankstats/__init__.py").write_text("# Corrected\n")
    assert subprocess.check_output(script, cwd=tmp_path, text=True) != cache.key()


def test_a_nul_in_a_run_or_a_query_stops_neither_database(world):
    notes = {"notes": "Cell\0 2, not \\u0000"}
    revise_run(world.archive, world.archive.run(PUBLIC, "r2"), notes, Authorship("tests"))
    indexed = index.runs(PUBLIC).get(name="r2").facts.notes
    assert indexed.replace("\ufffd", "\0") == notes["notes"]
    assert not index.campaigns().filter(title="\0").exists()
