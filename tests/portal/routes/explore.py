"""Campaigns, runs, analyses, downloads and reports."""

from archive.authorship import Authorship
from archive.campaigns import add_files
from formats.plan import Plan
from reporting.documents.issued import IssueNote
from tests.portal.explore.editing import describe
from tests.portal.explore.flow import with_field
from tests.portal.support.table import Row

PAGE, API = "/campaigns/{campaign}", "/api/v1/campaigns/{campaign}"
NO_WAIT = {"headers": {"Prefer": "wait=0"}}


def planned(world, campaign):
    describe(world, campaign, plan=Plan.model_validate({"factors": {"speed": [1, 2]}}))
    return {}


def issued(world, campaign):
    note = IssueNote(
        format_version=1,
        number="R-1",
        revision="1",
        date="2025-03-14",
        draft=True,
        file_name="report.pdf",
        fingerprint="0",
        issued_by="tests",
        issued_at="2025-03-14T12:00:00Z",
    )
    files = {"reports/1.pdf": b"%PDF-", "reports/1.json": note.model_dump_json().encode()}
    if "reports/1.pdf" not in (stored := world.archive.campaign(campaign)).files:
        add_files(world.archive, stored, files, Authorship("tests"))
    return {}


_READ = [
    *(PAGE + end for end in ("/", "@v1/", "/results/", "/history/", "/reports/")),
    *(PAGE + end for end in ("/outcomes/protocol/", "/overview/results/", "/overview/protocol/")),
    *(PAGE + "/runs/{run}" + end for end in ("/", "@v1/", "/history/", "/outcomes/summary/")),
    *(API + end for end in ("", "/history", "/runs", "/reports", "/analyses/results")),
    API + "/analyses/results/figures/budget-drag_ratio.svg",
    *(API + "/runs/{run}" + end for end in ("", "/repeats", "/history", "/trace?channel=drag")),
    API + "/runs/{run}/analyses/summary?channel=drag&with=r2",
    API + "/runs/{run}/analyses/spectrum/figures/spectrum.svg?channel=wave",
    *(API + end for end in ("/campaign.yaml", "/attachments/notes.txt", "/results.csv")),
    *(API + "/runs/{run}" + end for end in ("/data.nc", "@v1/data.csv")),
    *(API + "/runs/{run}" + end for end in ("/original", "/original/r1.csv")),
]
_BUILT = [
    *(API + end for end in ("/report.pdf", "/data-description.html")),
    *(API + "/runs/{run}" + end for end in ("/run-sheet.pdf", "/data-description.pdf")),
]

ROWS = [
    Row("GET", "/api/v1/analyses", "anyone"),
    *(Row("GET", path, "viewer") for path in _READ),
    Row("HEAD", API + "/runs/{run}/data.nc", "viewer"),
    *(Row("GET", path, "viewer", 202, options=NO_WAIT) for path in _BUILT),
    Row("GET", PAGE + "/overview/plan/", "viewer", prepare=planned),
    Row("GET", API + "/progress", "viewer", prepare=planned),
    Row("GET", API + "/reports/1.pdf", "viewer", prepare=issued),
    *(
        Row("GET", API + "/runs/plane" + end, "viewer", prepare=with_field)
        for end in ("/field", "/field/node?point=0,0", "/analyses/field/files/maps.dat")
    ),
    Row("POST", PAGE + "/reports/issue/", "editor", 302),
    Row("POST", API + "/reports", "editor", 202, json={}),
    Row("POST", PAGE + "/runs/{run}/window/", "editor", 302, data={"window": "2,18"}),
    Row("PUT", API + "/runs/{run}/window", "editor", json={"window": [2, 18]}),
]
