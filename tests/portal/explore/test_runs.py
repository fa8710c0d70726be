import html
import re

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from archive.archive import Archive
from archive.authorship import Authorship
from archive.runs import withdraw_run
from portal.models import AuditEntry
from tests.portal.explore.editing import BY, describe, revise, store_records
from tests.portal.support.synthetic import PUBLIC, signals

PAGE = f"/campaigns/{PUBLIC}"
CAMPAIGN = f"/api/v1{PAGE}"


def ids(world, address):
    return [item["id"] for item in world.client().get(address).json()["items"]]


def test_the_run_table_sorts_numbers_as_numbers_on_the_page_and_in_json(world):
    revise(world, PUBLIC, "r1", conditions={"speed": {"value": 10, "units": "m s-1"}})
    for sort, order in {
        "conditions.speed": ["r2", "r3", "r1"],
        "-conditions.speed": ["r1", "r3", "r2"],
        "-start": ["r3", "r2", "r1"],
        "-run": ["r3", "r2", "r1"],
    }.items():
        assert ids(world, f"{CAMPAIGN}/runs?sort={sort}") == order
        page = world.client().get(f"{PAGE}/?sort={sort}").text
        assert re.findall(r'/runs/(r\d)/"', page) == order
    assert world.client().get(f"{CAMPAIGN}/runs?sort=colour").status_code == 422


def test_the_run_table_filters_and_pages(world):
    revise(world, PUBLIC, "r2", exclude="Cable snagged")
    assert ids(world, f"{CAMPAIGN}/runs?show=excluded") == ["r2"]
    assert ids(world, f"{CAMPAIGN}/runs?q=R3") == ["r3"]
    assert ids(world, f"{CAMPAIGN}/runs?page=2&page_size=2") == ["r3"]


def test_findings_mark_a_run_in_the_table_and_are_told_on_its_page(world, tmp_path):
    seconds = np.arange(2000) / 100
    force = np.sin(3 * seconds) + np.random.default_rng(1).normal(0, 0.05, 2000)
    tables = {
        "clean.csv": {"time [s]": seconds, "force [N]": force},
        "cut.csv": {"time [s]": seconds, "force [N]": np.minimum(force, 0.7)},
    }
    store_records(world, tmp_path / "marks", "marks", tables)
    assert ids(world, "/api/v1/campaigns/marks/runs?show=flagged") == ["cut"]
    assert ids(world, "/api/v1/campaigns/marks/runs?sort=-quality") == ["cut", "clean"]
    assert ">Clipping<" in world.client().get("/campaigns/marks/").text
    findings = world.client().get("/api/v1/campaigns/marks/runs/cut").json()["findings"]
    clipping = next(each["message"] for each in findings if each["code"] == "screening-clipping")
    assert clipping in html.unescape(world.client().get("/campaigns/marks/runs/cut/").text)


def test_the_campaign_page_opens_no_run_and_asks_nothing_run_by_run(world, monkeypatch):
    def queries(address):
        with CaptureQueriesContext(connection) as made:
            assert world.client().get(address).status_code == 200
        return len(made)

    queries(f"{PAGE}/")
    monkeypatch.delattr(Archive, "run")
    assert queries(f"{PAGE}/") == queries(f"{PAGE}/?q=r1")


def test_repeats_are_matched_in_any_units(world):
    assert ids(world, f"{CAMPAIGN}/runs/r1/repeats") == ["r2"]
    assert ids(world, f"{CAMPAIGN}/runs/r3/repeats") == []
    revise(world, PUBLIC, "r3", conditions={"speed": {"value": 3.6, "units": "km h-1"}})
    assert ids(world, f"{CAMPAIGN}/runs/r1/repeats") == ["r2", "r3"]
    assert ids(world, f"{CAMPAIGN}/runs/r3/repeats") == ["r1", "r2"]


def test_a_trace_is_the_samples_or_their_extremes(world):
    seconds, drag, _ = signals("r1")
    address = f"{CAMPAIGN}/runs/r1/trace?channel=drag"
    close = world.client().get(f"{address}&window=1,1.04").json()
    assert (close["values"], close["thinned"]) == (list(drag[50:53]), False)
    assert (close["before"], close["after"]) == ([0.98, drag[49]], [1.06, drag[53]])
    whole = world.client().get(f"{address}&points=40").json()
    assert (whole["samples"], whole["thinned"], whole["label"]) == (1000, True, "drag (N)")
    peak = int(np.argmax(whole["values"]))
    assert (whole["seconds"][peak], whole["values"][peak]) == (seconds[drag.argmax()], drag.max())
    assert world.client().get(f"{address}&window=50,60").json()["values"] == []
    assert world.client().get(f"{address}&window=2,1").status_code == 422


def test_a_window_is_stored_as_a_new_version_with_who_and_why(world):
    def put(run, window):
        wanted = {"window": window, "reason": "Steady part"}
        return world.script("editor").put(
            f"{CAMPAIGN}/runs/{run}/window", wanted, "application/json"
        )

    assert put("r1@v2", [2, 18]).json()["version"] == 3
    assert put("r1@v2", [3, 18]).status_code == 409
    assert put("r1", [30, 40]).status_code == 422
    assert put("r1", [2, 18]).json()["version"] == 3
    newest, *_ = world.client().get(f"{CAMPAIGN}/runs/r1/history").json()["items"]
    assert (newest["version"], newest["who"], newest["why"]) == (3, "editor", "Steady part")
    assert newest["changes"] == [
        {"key": "window_start", "before": None, "after": 2},
        {"key": "window_end", "before": None, "after": 18},
    ]
    assert AuditEntry.objects.filter(action="edited").count() == 1


def test_a_campaigns_history_shows_what_changed_and_each_version_opens(world):
    describe(world, PUBLIC, Authorship("Kari", "A clearer title"), title="Synthetic Skua hull")
    newest, first = world.client().get(f"{CAMPAIGN}/history").json()["items"]
    assert (newest["who"], newest["why"], first["changes"]) == ("Kari", "A clearer title", [])
    assert newest["changes"] == [
        {"key": "title", "before": "Synthetic Gannet hull", "after": "Synthetic Skua hull"}
    ]
    assert "<del>Synthetic Gannet hull</del>" in world.client().get(f"{PAGE}/history/").text
    assert world.client().get(f"{CAMPAIGN}@v1").json()["title"] == "Synthetic Gannet hull"
    for absent in ("@v3", "@v0", "@1x"):
        assert world.client().get(CAMPAIGN + absent).status_code == 404


@pytest.mark.parametrize("run", ["r1", "r1@v1", "r1@v3"])
def test_a_withdrawn_run_shows_its_tombstone_and_serves_nothing(world, run):
    client = world.client("owner")
    assert client.get(f"{CAMPAIGN}/runs/r1@v1/analyses/summary").status_code == 200
    withdraw_run(world.archive, world.archive.run(PUBLIC, "r1"), Authorship("Kari", "Wrong model"))
    for page in ("", "history/", "outcomes/summary/"):
        answer = client.get(f"{PAGE}/runs/{run}/{page}")
        assert (answer.status_code, "Wrong model" in answer.text) == (410, True)
    ends = [
        "",
        "/history",
        "/trace",
        "/analyses/summary",
        "/run-sheet.pdf",
        "/data-description.pdf",
    ]
    for end in [*ends, "/data.nc", "/data.csv", "/data.mat", "/original", "/original/r1.csv"]:
        assert client.get(f"{CAMPAIGN}/runs/{run}{end}").status_code == 410
    assert client.get(f"{CAMPAIGN}/runs/r2/analyses/summary?with={run}").status_code == 410
    assert ids(world, f"{CAMPAIGN}/runs") == ["r2", "r3"]
    assert ids(world, f"{CAMPAIGN}/runs/r2/repeats") == []
    [listed] = client.get(f"{CAMPAIGN}/runs?show=withdrawn").json()["items"]
    assert (listed["withdrawn"], listed["facts"]) == ("Wrong model", {})


def test_planned_against_done(world):
    assert world.client().get(f"{CAMPAIGN}/progress").status_code == 404
    describe(world, PUBLIC, plan={"factors": {"speed [m/s]": [1, 2, 3]}, "repeats": 3})
    progress = world.client().get(f"{CAMPAIGN}/progress").json()
    assert (progress["done"], progress["planned"]) == (3, 9)
    withdraw_run(world.archive, world.archive.run(PUBLIC, "r3"), Authorship(BY.who, "Wrong model"))
    assert "Done: 2 of 9" in world.client().get(f"{PAGE}/overview/plan/").text


def test_users_text_stays_text(world):
    text = "<b>{{ 7 }}</b>"
    revise(world, PUBLIC, "r1", notes=text, exclude=text, meta={"items": text, text: "1"})
    describe(world, PUBLIC, summary=text, model={"name": text, "particulars": {"items": text}})
    for end in ("", "history/", "runs/r1/", "runs/r1/history/", "outcomes/results/"):
        page = world.client("owner").get(f"{PAGE}/{end}").text
        assert text not in page
        assert html.escape(text) in page


def test_a_link_to_an_analysis_that_the_page_lacks_opens_its_first(world):
    assert 'data-chosen="summary"' in world.client().get(f"{PAGE}/runs/r1/?analysis=results").text
    assert 'data-chosen="results"' in world.client().get(f"{PAGE}/results/?analysis=waves").text
