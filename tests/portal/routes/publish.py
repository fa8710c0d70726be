"""The search, releases, protocols and validation."""

from django.core.files.uploadedfile import SimpleUploadedFile

from archive.authorship import Authorship
from archive.releases.making import make_release
from portal.models import Job
from portal.validation import comparisons
from tests.portal.support.table import Row

PAGE, API = "/campaigns/{campaign}", "/api/v1/campaigns/{campaign}"
NO_WAIT = {"headers": {"Prefer": "wait=0"}}
RECORD = """{"analysis": "validation", "title": "", "target": "", "conclusion": "", "values": {},
"warnings": [], "tables": [], "figures": [{"name": "a", "caption": "", "aspect": 1}], "method": "",
"files": [{"name": "a", "caption": ""}], "parameters": {}, "inputs": {}, "software": {}}"""


def released(world, campaign):
    make_release(world.archive, campaign, Authorship("tests"))
    return {}


def all_released(world, _):
    for campaign in world.archive.campaign_ids():
        released(world, campaign)
    return {}


def compared(world, campaign):
    (folder := comparisons.folders() / "a").mkdir(parents=True, exist_ok=True)
    for name in (comparisons.RECORD, comparisons.DOCUMENT, "0.svg", "0.file"):
        (folder / name).write_text(RECORD)
    arguments = {"folder": "a", "reference": campaign, "parameters": {}, "reading": {}}
    job = Job.objects.create(
        kind="validation", campaign=campaign, state="done", arguments=arguments
    )
    return {"job": job.pk}


def table(_):
    return {"files": SimpleUploadedFile("cfd.csv", b"speed,drag_ratio\n1,10\n")}


_FOR_ANYONE = ("/search/", "/api/v1/search", "/sitemap.xml", "/robots.txt", "/api/v1/docs")
_READ = [
    *(PAGE + end for end in ("/releases/", "/validation/")),
    *(API + end for end in ("/releases", "/checksums.txt", "/validations/blank.csv")),
    *("/dap/{campaign}/{run}" + end for end in (".dds", ".das", "@v1.dods?drag[0:9]")),
]
_OF_A_RELEASE = [
    *(PAGE + "/releases/1" + end for end in ("/", "/results/")),
    *(API + "/releases/1" + end for end in ("", "/citation.bib", "/datacite.json")),
    *(API + "/releases/1" + end for end in ("/checksums.txt", "/analyses/results")),
    API + "/releases/1/analyses/results/figures/budget-drag_ratio.svg",
]
_OF_A_COMPARISON = [
    PAGE + "/validation/{job}/",
    *(API + "/validations/{job}" + end for end in ("", "/figures/a.svg", "/files/a")),
    API + "/validations/{job}/validation.pdf",
]
_HARVEST = {"verb": "ListRecords", "metadataPrefix": "oai_dc"}
_WHY = {"reason": "Wrong"}

ROWS = [
    *(Row("GET", path, "anyone") for path in _FOR_ANYONE),
    Row("GET", "/oai?verb=ListSets", "anyone", prepare=all_released),
    Row("POST", "/oai", "anyone", data=_HARVEST),
    *(Row("GET", path, "viewer") for path in _READ),
    Row("GET", "/dap/{campaign}/{run}", "viewer", 302),
    *(Row("GET", path, "viewer", prepare=released) for path in _OF_A_RELEASE),
    Row("GET", API + "/data.zip", "viewer", 202, options=NO_WAIT),
    Row("GET", API + "/releases/1/data.zip", "viewer", 202, options=NO_WAIT, prepare=released),
    Row("GET", API + "/downloads", "owner"),
    Row("POST", PAGE + "/releases/new/", "owner", 302),
    Row("POST", API + "/releases", "owner", 202, json={}),
    Row("POST", PAGE + "/releases/1/withdraw/", "owner", 302, data=_WHY, prepare=released),
    Row("POST", API + "/releases/1/withdrawal", "owner", json=_WHY, prepare=released),
    Row("POST", PAGE + "/validation/", "viewer", 302, data=table),
    Row("POST", API + "/validations", "viewer", 202, data=table, options=NO_WAIT),
    *(Row("GET", path, "viewer", prepare=compared) for path in _OF_A_COMPARISON),
]
