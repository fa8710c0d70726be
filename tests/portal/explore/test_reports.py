import hashlib

from portal.models import AuditEntry, Grant, Job
from tests.portal.explore.editing import revise
from tests.portal.support.synthetic import PRIVATE, TITLES

CAMPAIGN = f"/api/v1/campaigns/{PRIVATE}"
NO_WAIT = {"Prefer": "wait=0"}


def test_a_document_is_built_by_a_job_and_then_comes_from_the_cache(world):
    client, address = world.client("reader"), f"{CAMPAIGN}/runs/r1/data-description.html"
    assert client.get(address, headers=NO_WAIT).json()["state"] == "queued"
    waiting = client.get(address, headers={"Accept": "text/html"})
    assert (waiting.status_code, "<progress" in waiting.text) == (202, True)
    world.run_jobs()
    document = client.get(address)
    assert TITLES[PRIVATE] in document.text
    assert "sandbox" in document["Content-Security-Policy"]
    assert (Job.objects.count(), AuditEntry.objects.filter(action="downloaded").count()) == (1, 1)
    revise(world, PRIVATE, "r1", notes="Looked at again")
    assert client.get(address, headers=NO_WAIT).status_code == 202


def test_an_issued_report_is_listed_kept_and_not_issued_twice(world):
    script = world.script("editor")
    for _ in range(2):
        script.post(f"{CAMPAIGN}/reports", {"reason": "For review"}, "application/json")
        [job] = world.run_jobs()
    assert (job.result["serial"], job.result["new"]) == (1, False)
    [report] = script.get(f"{CAMPAIGN}/reports").json()
    assert (report["issued_by"], report["reason"], report["draft"]) == (
        "editor",
        "For review",
        True,
    )
    pdf = script.get(report["url"]).getvalue()
    assert hashlib.sha512(pdf).hexdigest() == report["sha512"]
    assert script.get(f"{CAMPAIGN}/report.pdf", headers=NO_WAIT).getvalue() == pdf
    assert AuditEntry.objects.filter(action="report-issued").count() == 1
    assert script.get(f"{CAMPAIGN}/reports/2.pdf").status_code == 404


def test_someone_who_has_lost_their_role_by_the_time_of_the_job_issues_nothing(world):
    world.script("editor").post(f"{CAMPAIGN}/reports", {}, "application/json")
    Grant.objects.filter(user=world.users["editor"]).update(role="reader")
    [job] = world.run_jobs()
    assert (job.state, job.findings[0]["code"]) == ("failed", "forbidden")


def test_a_wrong_option_is_refused_before_any_job(world):
    answer = world.client("reader").get(f"{CAMPAIGN}/report.pdf?paper=A9")
    assert (answer.status_code, answer.json()["findings"][0]["place"]) == (422, "paper")
    assert not Job.objects.exists()
