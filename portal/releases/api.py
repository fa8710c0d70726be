"""Releases, their citations and their data, for scripts."""

from datetime import date, datetime
from typing import Any, Literal

from django.http import HttpResponse, HttpResponseBase, JsonResponse
from django.urls import reverse
from ninja import Field, Query, Router, Schema

from archive.releases.changes import Changes, changes_in
from archive.releases.datacite_record import release_record
from archive.releases.records import Withdrawal, find_release, releases_of
from portal import access, storage
from portal.actors import ApiRequest
from portal.addresses import site_of
from portal.explore.operations import analyses
from portal.explore.operations.declaring import download
from portal.explore.questions import RECORD
from portal.explore.subjects import open_campaign
from portal.explore.waiting import accepted
from portal.jobs.api import JobOut
from portal.models import Role
from portal.paging import Paged, PageQuery, paged
from portal.releases import bags, releasing
from portal.releases.editions import Edition
from portal.releases.landing import DATACITE_JSON
from portal.releases.models import DownloadCount

router = Router(tags=["releases"])

_CAMPAIGN = "/campaigns/{campaign}"
_RELEASE = _CAMPAIGN + "/releases/{int:number}"


class ReleaseSummary(Schema):
    campaign: str
    number: int
    released_at: datetime
    notes: str | None
    doi: str | None = Field(description="Null unless it has been registered.")
    campaign_doi: str | None
    citation: str
    withdrawal: Withdrawal | None
    links: dict[str, str]


class ReleaseOut(ReleaseSummary):
    campaign_version: int
    runs: dict[str, int] = Field(description="The version of each.")
    withdrawn_runs: dict[str, str] = Field(description="Those no longer served, with the reasons.")
    changes: Changes


class DownloadCountOut(Schema):
    name: str
    count: int
    last: date | None


@router.get(_CAMPAIGN + "/releases", response=list[ReleaseSummary], url_name="releases")
def list_releases(request: ApiRequest, campaign: str) -> list[dict[str, Any]]:
    """The oldest first, with the withdrawn ones."""
    permit, site = access.permit(request.auth, campaign), site_of(request)
    return [_summary(Edition(permit, each, site)) for each in releases_of(permit.campaign)]


@router.post(_CAMPAIGN + "/releases", response={202: JobOut}, url_name="releases")
def make_release(request: ApiRequest, campaign: str, wanted: releasing.NewRelease) -> HttpResponse:
    """Freeze the campaign as its next release, unless nothing has changed. For owners."""
    permit = access.permit(request.auth, campaign, Role.OWNER)
    return accepted(request, releasing.start_release(permit, wanted))


@router.get(_RELEASE, response=ReleaseOut, url_name="release")
def get_release(request: ApiRequest, campaign: str, number: int) -> dict[str, Any]:
    """What it holds, and what changed since the one before. A withdrawn release answers 410."""
    edition = Edition.standing(request, campaign, number)
    changes = changes_in(storage.archive(), edition.release)
    return _summary(edition) | {"withdrawn_runs": edition.withdrawn_runs, "changes": changes}


@router.post(_RELEASE + "/withdrawal", response=ReleaseSummary, url_name="release-withdrawal")
def withdraw_release(
    request: ApiRequest, campaign: str, number: int, wanted: releasing.Withdrawing
) -> dict[str, Any]:
    """Leave a tombstone in its place, for good. For owners."""
    permit = access.permit(request.auth, campaign, Role.OWNER)
    release = releasing.withdraw(permit, number, wanted)
    return _summary(Edition(permit, release, site_of(request)))


@router.get(_RELEASE + "/citation.{ending}", url_name="citation")
def cite_release(
    request: ApiRequest, campaign: str, number: int, ending: Literal["txt", "bib"]
) -> HttpResponse:
    """As text, or as BibTeX."""
    citation = Edition.open(request, campaign, number).citation
    if ending == "txt":
        return HttpResponse(f"{citation.text()}\n", "text/plain; charset=utf-8")
    return HttpResponse(citation.bibtex(), "application/x-bibtex; charset=utf-8")


@router.get(_RELEASE + "/datacite.json", url_name="datacite")
def describe_release(request: ApiRequest, campaign: str, number: int) -> HttpResponse:
    """In DataCite's metadata schema 4.5."""
    record = release_record(Edition.open(request, campaign, number).citation)
    return JsonResponse(record, content_type=DATACITE_JSON, json_dumps_params={"indent": 1})


@download(router, _RELEASE + "/data.zip", "release-bag", bags.Selection)
def download_release(request: ApiRequest, campaign: str, number: int) -> HttpResponseBase:
    """A BagIt bag with RO-Crate metadata. It answers 202 while its description is being built."""
    permit = access.permit(request.auth, campaign)
    return bags.send_bag(request, permit, find_release(permit.campaign, number).reference)


@download(router, _RELEASE + "/checksums.txt", "release-checksums", bags.Selection)
def list_release_checksums(request: ApiRequest, campaign: str, number: int) -> HttpResponseBase:
    """A registry for pooch: the name, SHA-512 and fixed address of each run's NetCDF."""
    permit = access.permit(request.auth, campaign)
    return bags.send_checksums(request, permit, find_release(permit.campaign, number).reference)


@router.get(
    _RELEASE + "/analyses/{name}",
    response=analyses.ANSWERS,
    url_name="release-analysis",
    openapi_extra={"parameters": [analyses.OWN]},
)
def analyse_release(request: ApiRequest, campaign: str, number: int, name: str) -> HttpResponseBase:
    """An analysis of the campaign as it was released, such as results."""
    question = Edition.standing(request, campaign, number).question(name, request.GET)
    return analyses.answer(request, question, RECORD, "application/json")


@router.get(
    _RELEASE + analyses.FIGURE,
    url_name="release-analysis-figure",
    openapi_extra={"parameters": [analyses.OWN]},
)
def draw_release_figure(
    request: ApiRequest, campaign: str, number: int, name: str, figure: str, ending: analyses.Ending
) -> HttpResponseBase:
    """One of the figures that the analysis lists, for the same query."""
    question = Edition.standing(request, campaign, number).question(name, request.GET)
    return analyses.answer(request, question, f"{figure}.{ending}", analyses.TYPES[ending])


@download(router, _CAMPAIGN + "/data.zip", "bag", bags.Selection)
def download_campaign(request: ApiRequest, campaign: str) -> HttpResponseBase:
    """The campaign as it stands, packed as a release is."""
    permit, stored = open_campaign(request.auth, campaign)
    return bags.send_bag(request, permit, stored.reference)


@download(router, _CAMPAIGN + "/checksums.txt", "checksums", bags.Selection)
def list_campaign_checksums(request: ApiRequest, campaign: str) -> HttpResponseBase:
    """A registry for pooch, of the runs as they stand."""
    permit, stored = open_campaign(request.auth, campaign)
    return bags.send_checksums(request, permit, stored.reference)


@router.get(_CAMPAIGN + "/downloads", response=Paged[DownloadCountOut], url_name="downloads")
def count_downloads(request: ApiRequest, campaign: str, query: Query[PageQuery]) -> dict[str, Any]:
    """How often each file was downloaded, the most first. For owners."""
    permit = access.permit(request.auth, campaign, Role.OWNER)
    return paged(request, DownloadCount.objects.filter(campaign=permit.id), query)


def _summary(edition: Edition) -> dict[str, Any]:
    release = edition.release
    links = {
        "page": edition.url("releases:release"),
        "bibtex": edition.url("api:citation", "bib"),
        "datacite": edition.url("api:datacite"),
    }
    if not release.withdrawal:
        described = [release.record.campaign + f"@v{release.record.campaign_version}"]
        links |= {
            "self": edition.url("api:release"),
            "description": edition.site + reverse("api:campaign", args=described),
            "results": edition.url("api:release-analysis", "results"),
            "zip": edition.url("api:release-bag"),
            "checksums": edition.url("api:release-checksums"),
        }
    cited = {"citation": edition.citation.text(), "links": links}
    return dict(release.record) | vars(release) | cited
