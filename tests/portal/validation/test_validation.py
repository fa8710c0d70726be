import io
import os
import re
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from pypdf import PdfReader

from portal.jobs import states
from portal.models import Job
from portal.validation import comparisons
from tests.portal.explore.editing import revise
from tests.portal.support.publishing import release
from tests.portal.support.synthetic import PUBLIC

PAGE, API = f"/campaigns/{PUBLIC}/validation/", f"/api/v1/campaigns/{PUBLIC}/validations"
TABLE = b"speed [m/s],drag_ratio [N s2/m2]\n1,10.05\n2,11\n7,10.123456\n"


def send(client, content=TABLE, address=API, **form):
    files = [SimpleUploadedFile("cfd.csv", content)]
    return client.post(address, {"files": files, **form}, headers={"Prefer": "wait=0"})


def kept(world):
    return [
        path for path in world.home.path.rglob("*") if path.is_file() and TABLE in path.read_bytes()
    ]


def test_an_outsider_gets_verdicts_and_a_pdf_and_the_upload_is_not_kept(world):
    release(world, PUBLIC)
    revise(world, PUBLIC, "r3", exclude="Not in the release")
    client = world.client(enforce_csrf_checks=True)
    assert send(client, release=1, numerical_uncertainty="2%", dimensions=2).status_code == 202
    assert len(kept(world)) == 1
    [job] = world.run_jobs()
    assert kept(world) == []
    values = client.get(job.result["record"]).json()["values"]
    judged = values["results"]["drag_ratio"]["conditions"]
    assert [each["E"] for each in judged] == pytest.approx([-0.05, -1], abs=0.02)
    assert [each["verdict"] for each in judged] == ["validated", "not validated"]
    assert "7" in values["unmatched"][0]["condition"]
    narrow = re.search(r'srcset="([^"]*)"', client.get(job.result["url"]).text)[1]
    assert b"<svg" in client.get(narrow).content
    pdf = PdfReader(io.BytesIO(client.get(f"{job.result['record']}/validation.pdf").getvalue()))
    assert "not validated" in " ".join(page.extract_text() for page in pdf.pages).lower()
    Job.objects.update(created=timezone.now() - timedelta(minutes=61))
    assert client.get(job.result["url"]).status_code == 404
    os.utime(next(comparisons.folders().iterdir()), (0, 0))
    comparisons.sweep()
    assert (list(comparisons.folders().iterdir()), Job.objects.count()) == ([], 0)


def test_a_file_that_cannot_be_used_is_named_above_the_form_and_deleted(world):
    address = send(
        world.client(), b"speed [kg],drag_ratio\n1,10\n", PAGE, tolerance_percent="3"
    ).url
    world.run_jobs()
    page = world.client().get(address)
    assert page.status_code == 422
    assert all(text in page.text for text in ("cfd.csv", "kg", 'name="tolerance_percent" value="3'))
    assert str(world.home.path) not in page.text
    assert list(comparisons.folders().rglob("*.csv")) == []


def test_the_upload_of_a_job_that_was_killed_is_swept_away(world):
    send(world.client())
    states.interrupt(states.claim(Job.objects.get().pk))
    comparisons.sweep()
    assert kept(world) == []


def test_an_account_s_comparison_is_its_own(world):
    address = send(world.client("reader"), address=PAGE).url
    statuses = [
        world.client(role).get(address).status_code for role in ("reader", "owner", "anonymous")
    ]
    assert statuses == [200, 404, 404]


def test_uploads_are_limited_in_size_and_rate_before_anything_is_stored(world):
    world.configure(validation_megabytes=1, anonymous_validations=2)
    for address in (PAGE, API):
        assert send(world.client(), bytes(1 << 20), address).status_code == 413
    assert send(world.client(), tolerance_percent="much").status_code == 422
    assert world.client().post(API).status_code == 422
    assert send(world.client(enforce_csrf_checks=True), address=PAGE).status_code == 403
    assert [send(world.client()).status_code for _ in range(3)] == [202, 202, 429]
    assert len(kept(world)) == 2


def test_the_blank_table_has_the_tested_conditions(world):
    lines = world.client().get(f"{API}/blank.csv").getvalue().decode("utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in lines] == ["speed [m/s]", "1.0", "2.0"]


def test_a_release_says_how_the_results_to_compare_with_are_defined(world):
    release(world, PUBLIC)
    equation = world.archive.campaign(PUBLIC).description.results["drag_ratio"].equation
    assert f"drag_ratio = {equation}" in world.client().get(f"/campaigns/{PUBLIC}/releases/1/").text
