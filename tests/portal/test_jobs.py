"""A job's record. test_workers.py has the real processes."""

from datetime import timedelta
from unittest import mock

import pytest
from django.utils import timezone

from formats.findings import RefusalError, error
from portal.jobs import queue, states
from portal.jobs.kinds import job_kind
from portal.models import Job


@job_kind("test-halving")
def halving(work):
    work.progress(1, 2, "Halving")
    if work.arguments["number"] % 2:
        raise RefusalError(error("odd", "The number is odd."))
    return {"half": work.arguments["number"] // 2, "url": "/account/"}


def submit(world, number, role="editor", **options):
    return queue.submit(halving, world.actor(role), "Halving", {"number": number}, **options)


def fall_silent():
    Job.objects.update(seen=timezone.now() - timedelta(hours=1))


def test_the_page_polls_and_then_goes_on_to_the_result(world):
    client, page = world.client("editor"), submit(world, 4).get_absolute_url()
    assert "Waiting for a worker" in client.get(page).text
    (job,) = world.run_jobs()
    assert client.get(page).url == client.get(f"{page}progress/")["HX-Redirect"] == "/account/"
    assert "job-done" in client.get(f"{page}progress/?stay")["HX-Trigger"]
    shown = client.get(f"/api/v1/jobs/{job.pk}").json()
    assert (shown["state"], shown["done"], shown["result"]["half"]) == ("done", 2, 2)


@pytest.mark.parametrize(("number", "code"), [(3, "odd"), ("text", "server-error")])
def test_a_failure_is_shown_and_the_polling_stops(world, number, code):
    submit(world, number)
    (job,) = world.run_jobs()
    client = world.client("editor")
    (finding,) = client.get(f"/api/v1/jobs/{job.pk}").json()["findings"]
    assert (job.state, finding["code"]) == ("failed", code)
    assert "hx-get" not in client.get(f"/jobs/{job.pk}/progress/").text


def test_the_same_work_is_shared_while_it_lasts(world):
    first = submit(world, 4, key="four")
    assert submit(world, 4, key="four") == first
    assert submit(world, 4, "reader", key="four") != first
    world.run_jobs()
    assert submit(world, 4, key="four") != first


def test_only_one_worker_gets_a_job(world):
    job = submit(world, 4)
    assert states.claim(job.pk)
    assert states.claim(job.pk) is None


def test_a_silent_job_is_retried_once_and_then_failed(world):
    job = submit(world, 4)
    for state in ("queued", "failed"):
        states.claim(job.pk)
        assert queue.current(job).state == "running"
        fall_silent()
        assert queue.current(job).state == state
    assert job.findings[0]["code"] == "interrupted"


def test_a_worker_that_was_given_up_cannot_answer_for_its_successor(world):
    job = submit(world, 4)
    first = states.claim(job.pk)
    fall_silent()
    queue.revive()
    states.claim(job.pk)
    assert not states.renew(first)
    states.finish(first, {"half": "stale"})
    assert queue.current(job).state == "running"


def test_a_job_that_the_queue_did_not_take_is_offered_again(
    world, django_capture_on_commit_callbacks
):
    with mock.patch.object(queue, "run", side_effect=[ConnectionError, None]) as run:
        with django_capture_on_commit_callbacks(execute=True):
            job = submit(world, 4)
        fall_silent()
        queue.revive()
    assert run.call_args_list == [mock.call(str(job.pk))] * 2
