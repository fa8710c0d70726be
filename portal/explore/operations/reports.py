"""Documents and files of results, for scripts and for the pages' links."""

from datetime import date, datetime
from typing import Any, Literal

from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from ninja import Field, Router, Schema

from archive.references import NotFoundError
from archive.stored import StoredCampaign, StoredRun
from formats.findings import error
from portal import access, audit
from portal.access import Permit
from portal.actors import ApiRequest
from portal.explore import documents
from portal.explore.operations.declaring import download
from portal.explore.operations.runs import RUN
from portal.explore.parameters import read_query
from portal.explore.serving import send_made, send_stored
from portal.explore.subjects import open_campaign, open_run
from portal.explore.waiting import accepted, deliver
from portal.jobs.api import JobOut
from portal.models import Role
from reporting.documents.issued import issued_reports
from reporting.documents.options import Format, Kind, Options

router = Router(tags=["reports"])

_CAMPAIGN = "/campaigns/{campaign}"


class IssuedOut(Schema):
    serial: int = Field(description="From 1, in the order of issue.")
    number: str
    revision: str
    date: date
    draft: bool
    issued_by: str
    issued_at: datetime
    reason: str | None
    sha512: str
    url: str


@download(router, _CAMPAIGN + "/report.{ending}", "report", Options)
def download_report(request: ApiRequest, campaign: str, ending: Format) -> HttpResponseBase:
    """From the cache, or built by a job. If that outlasts the wait, the answer is 202."""
    return _document(request, *open_campaign(request.auth, campaign), "report", ending)


@download(router, _CAMPAIGN + "/data-description.{ending}", "data-description", Options)
def describe_campaign(request: ApiRequest, campaign: str, ending: Format) -> HttpResponseBase:
    """The document that goes with a download of the campaign's data."""
    return _document(request, *open_campaign(request.auth, campaign), "data-description", ending)


@download(router, RUN + "/run-sheet.{ending}", "run-sheet", Options)
def download_run_sheet(
    request: ApiRequest, campaign: str, run: str, ending: Format
) -> HttpResponseBase:
    """A short sheet on one run."""
    return _document(request, *open_run(request.auth, campaign, run), "run-sheet", ending)


@download(router, RUN + "/data-description.{ending}", "run-data-description", Options)
def describe_run(request: ApiRequest, campaign: str, run: str, ending: Format) -> HttpResponseBase:
    """The document that goes with a download of this run."""
    return _document(request, *open_run(request.auth, campaign, run), "data-description", ending)


@download(router, _CAMPAIGN + "/results.{ending}", "results")
def download_results(
    request: ApiRequest, campaign: str, ending: Literal["csv", "nc"]
) -> HttpResponseBase:
    """Each result with its uncertainty, a row for each condition, at model scale."""
    permit, stored = open_campaign(request.auth, campaign)
    order, name = documents.order_results(permit, stored), f"{stored.id}-results.{ending}"
    return deliver(request, order, ending, lambda data: send_made(request, permit, data, name))


@router.get(_CAMPAIGN + "/reports", response=list[IssuedOut], url_name="issued-reports")
def list_issued_reports(request: ApiRequest, campaign: str) -> list[dict[str, Any]]:
    """The oldest first."""
    permit = access.permit(request.auth, campaign)

    def url(serial: int) -> str:
        return request.build_absolute_uri(reverse("api:issued-report", args=[permit.id, serial]))

    return [
        vars(report) | {"sha512": report.pdf.sha512, "url": url(report.serial)}
        for report in issued_reports(permit.campaign)
    ]


@router.post(_CAMPAIGN + "/reports", response={202: JobOut}, url_name="issued-reports")
def issue_report(request: ApiRequest, campaign: str, wanted: documents.Issuing) -> HttpResponse:
    """Build the report and archive it as the next revision, unless nothing has changed."""
    permit = access.permit(request.auth, campaign, Role.EDITOR)
    return accepted(request, documents.start_issue(permit, wanted))


@download(router, _CAMPAIGN + "/reports/{int:serial}.pdf", "issued-report")
def download_issued_report(request: ApiRequest, campaign: str, serial: int) -> HttpResponseBase:
    """The very file that was issued."""
    permit = access.permit(request.auth, campaign)
    for report in issued_reports(permit.campaign):
        if report.serial == serial:
            return send_stored(request, permit, report.pdf, report.file_name)
    raise NotFoundError(error("not-found", f"{permit.id} has no issued report {serial}."))


def _document(
    request: ApiRequest,
    permit: Permit,
    stored: StoredCampaign | StoredRun,
    kind: Kind,
    ending: Format,
) -> HttpResponseBase:
    order = documents.order_document(permit, stored, kind, ending, read_query(Options, request.GET))
    name = f"{stored.reference.name.replace('/', '-')}-{kind}.{ending}"

    def send(content: bytes) -> HttpResponseBase:
        if ending == "pdf":
            return send_made(request, permit, content, name)
        audit.download(permit, name)
        # With a disposition it is a file to `portal.headers`, and is shown in a sandbox.
        return HttpResponse(content, headers={"Content-Disposition": f'inline; filename="{name}"'})

    return deliver(request, order, ending, send)
