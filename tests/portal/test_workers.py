"""Real workers that are killed, overrun or overeat. The site stays up, and no job is stuck."""

import os
import signal
import sys

import pytest

from tests.portal.support.live import LiveSite, Server, eventually, is_running

UNRULY = ("-m", "tests.portal.support.unruly_jobs")
SERVE = (*UNRULY, "serve", "--port", "0")


@pytest.fixture(scope="module")
def site(tmp_path_factory, synthetic_home):
    limits = {"TANKBOOK_JOB_LEASE_SECONDS": "3", "TANKBOOK_JOB_MEGABYTES": "512"}
    with LiveSite(tmp_path_factory.mktemp("unruly"), synthetic_home, *SERVE, **limits) as started:
        yield started
        assert started.get("/healthz").status_code == 200


def begin(site, kind, **arguments):
    """Returns a function that waits until the job passes a test."""
    job_id = site.get(f"/api/begin/{kind}", "editor", params=arguments).json()["id"]

    def look(test):
        job = site.get(f"/api/v1/jobs/{job_id}", "editor").json()
        return job if test(job) else None

    return lambda test: eventually(lambda: look(test))


def is_over(job):
    return job["state"] in ("done", "failed")


@pytest.mark.parametrize(
    ("kind", "code", "attempts"),
    [
        ("overruns", "time-limit", 1),
        ("crashes", "interrupted", 2),
        *[("overeats", "memory-limit", 1)] * (sys.platform == "linux"),
    ],
)
def test_an_unruly_job_fails_with_its_reason(site, kind, code, attempts):
    job = begin(site, kind)(is_over)
    assert (job["state"], job["findings"][0]["code"], job["attempt"]) == ("failed", code, attempts)


@pytest.mark.parametrize("victim", ["worker", "all workers"])
def test_a_killed_workers_job_is_done_by_another(site, tmp_path, victim):
    wait_until = begin(site, "waits", until=tmp_path / "go")
    process, worker = map(int, wait_until(lambda job: job["step"])["step"].split())
    if victim == "worker":
        os.kill(worker, signal.SIGKILL)
    else:
        os.killpg(os.getpgid(worker), signal.SIGKILL)
    eventually(lambda: not is_running(process))
    (tmp_path / "go").touch()
    job = wait_until(is_over)
    assert (job["state"], job["attempt"]) == ("done", 2)


def test_a_job_outlives_a_restart_and_no_process_outlives_the_server(tmp_path, synthetic_home):
    site = LiveSite(tmp_path, synthetic_home, *SERVE)
    with site:
        wait_until = begin(site, "waits", until=tmp_path / "go")
        processes = wait_until(lambda job: job["step"])["step"].split()
    assert site.process.returncode == 0
    assert "Traceback" not in site.log
    assert not any(map(is_running, processes))
    site.arguments = (*SERVE, "--no-workers")
    with site, Server(site.home.path, *UNRULY, "worker") as worker:
        processes = wait_until(lambda job: job["attempt"] == 2 and job["step"])["step"].split()
        worker.process.kill()
        site.process.kill()
        eventually(lambda: not any(map(is_running, processes)))
        eventually(site.is_gone)
