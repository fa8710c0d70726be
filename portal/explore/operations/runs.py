"""Runs, their samples and their history, for scripts."""

from datetime import datetime
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from ninja import Field, Query, Router, Schema
from pydantic_core import to_json

from archive.exports import stored_netcdf
from archive.stored import StoredRun
from formats.findings import Finding
from portal import access
from portal.actors import ApiRequest
from portal.deposit.api import router as shared_with_uploads
from portal.explore import downloads, history, run_table, traces
from portal.explore.operations.campaigns import StoredFileOut
from portal.explore.operations.declaring import download, query_of
from portal.explore.parameters import read_query
from portal.explore.serving import send_stored
from portal.explore.subjects import open_run, pinned
from portal.explore.windows import NewWindow, store_window
from portal.models import Role, RunEntry
from portal.paging import Paged, PageQuery, paged

router = Router(tags=["runs"])

RUN = "/campaigns/{campaign}/runs/{run}"


class RunQuery(PageQuery):
    q: str = Field("", description="A part of the run's id.")
    show: run_table.Shown = "current"
    sort: str = Field(
        "run",
        description="run, start, duration, rate, samples, quality, changed or conditions.NAME; "
        "with a minus before it for falling order.",
    )


class RunSummary(Schema):
    id: str
    version: int
    changed: datetime
    facts: dict[str, Any]
    samples: int | None = Field(description="Of the first time axis, as are rate and duration.")
    rate: float | None
    duration: float | None
    findings: list[Finding]
    withdrawn: str | None = Field(description="Why it was withdrawn.")
    damage: str | None = Field(description="Why it cannot be read.")
    url: str


class RunOut(Schema):
    campaign: str
    id: str
    version: int
    newest_version: int
    changed: datetime
    facts: dict[str, Any] = Field(description="Mandatory metadata, conditions, window and notes.")
    axes: list[dict[str, Any]] = Field(description="Each time axis, with its timing and channels.")
    field: dict[str, Any] | None = Field(None, description="The grid of a flow field.")
    findings: list[Finding] = Field(description="What reading and screening the samples showed.")
    calibrations: dict[str, Any]
    sources: list[StoredFileOut]
    sha512: str | None = Field(description="Of data.nc, unless it is cut from another run's file.")
    links: dict[str, str] = Field(description="Each is the address of this very version.")


@shared_with_uploads.get(
    "/campaigns/{campaign}/runs", response=Paged[RunSummary], url_name="runs", tags=["runs"]
)
def list_runs(request: ApiRequest, campaign: str, query: Query[RunQuery]) -> dict[str, Any]:
    """The run table."""
    permit = access.permit(request.auth, campaign)
    runs = run_table.find_runs(permit, query.q, query.show, query.sort)
    return paged(request, runs, query, lambda entry: _summary(request, entry))


@router.get(RUN, response=RunOut, url_name="run")
def get_run(request: ApiRequest, campaign: str, run: str) -> dict[str, Any]:
    """Write RUN@v2 for a version, here and below. A withdrawn run answers 410."""
    return _described(request, open_run(request.auth, campaign, run)[1])


@router.get(f"{RUN}/repeats", response=Paged[RunSummary], url_name="repeats")
def list_repeats(
    request: ApiRequest, campaign: str, run: str, query: Query[PageQuery]
) -> dict[str, Any]:
    """The other runs that agree with this one in every factor."""
    repeats = run_table.repeats_of(*open_run(request.auth, campaign, run))
    return paged(request, repeats, query, lambda entry: _summary(request, entry))


@router.get(f"{RUN}/history", response=Paged[history.Revision], url_name="run-history")
def list_run_versions(
    request: ApiRequest, campaign: str, run: str, query: Query[PageQuery]
) -> dict[str, Any]:
    """What each version changed, who changed it and why; the newest first."""
    permit, stored = open_run(request.auth, campaign, run)
    numbers = history.newest_first(stored)
    return paged(request, numbers, query, lambda number: history.revision(permit, stored, number))


@router.get(
    f"{RUN}/trace",
    response=traces.Trace,
    url_name="trace",
    openapi_extra=query_of(traces.TraceQuery),
)
def get_trace(request: ApiRequest, campaign: str, run: str) -> HttpResponse:
    """A channel in order of time, thinned for a plot so that no peak is lost."""
    permit, stored = open_run(request.auth, campaign, run)
    found = traces.trace(permit, stored, read_query(traces.TraceQuery, request.GET))
    return HttpResponse(to_json(found, inf_nan_mode="null"), "application/json")


@router.put(f"{RUN}/window", response=RunOut, url_name="window")
def put_window(request: ApiRequest, campaign: str, run: str, wanted: NewWindow) -> dict[str, Any]:
    """Store the window as a new version. With RUN@vN, 409 if that is no longer the newest."""
    permit = access.permit(request.auth, campaign, Role.EDITOR)
    return _described(request, store_window(permit, run, wanted))


@download(router, f"{RUN}/data.{{ending}}", "data", downloads.Part)
def download_data(
    request: ApiRequest, campaign: str, run: str, ending: downloads.Ending
) -> HttpResponseBase:
    """The whole data.nc is the archived file. CSV of several time axes comes as a zip."""
    permit, stored = open_run(request.auth, campaign, run)
    part = read_query(downloads.Part, request.GET)
    return downloads.send_data(request, permit, stored, ending, part)


@download(router, f"{RUN}/original", "original")
def download_original(request: ApiRequest, campaign: str, run: str) -> HttpResponseBase:
    """The bytes that the instrument wrote; several files come as a zip."""
    return downloads.send_original(request, *open_run(request.auth, campaign, run))


@download(router, f"{RUN}/original/{{path:name}}", "source")
def download_source(request: ApiRequest, campaign: str, run: str, name: str) -> HttpResponseBase:
    """One of the files that the instrument wrote."""
    permit, stored = open_run(request.auth, campaign, run)
    return send_stored(request, permit, downloads.file_among(stored.sources, name), name)


def _summary(request: ApiRequest, entry: RunEntry) -> dict[str, Any]:
    """A withdrawn run gives its reason, and nothing of what it held."""
    shown = RunEntry() if entry.withdrawn else entry
    return {
        "id": entry.name,
        "version": entry.version,
        "changed": entry.changed,
        "facts": shown.stated,
        **{key: getattr(shown, key) for key in ("samples", "rate", "duration")},
        "findings": [Finding(**each) for each in shown.findings],
        "withdrawn": entry.withdrawn or None,
        "damage": entry.damage or None,
        "url": request.build_absolute_uri(reverse("api:run", args=[entry.campaign_id, entry.name])),
    }


def _described(request: ApiRequest, run: StoredRun) -> dict[str, Any]:
    def url(route: str, *more: str) -> str:
        address = reverse(route, args=[run.reference.campaign, pinned(run), *more])
        return request.build_absolute_uri(address)

    netcdf = stored_netcdf(run)
    kept = {"campaign", "id", "facts", "axes", "field", "calibrations"}
    return run.manifest.model_dump(mode="json", include=kept, exclude_none=True) | {
        "version": run.version,
        "newest_version": len(run.history),
        "changed": run.change.when,
        "findings": list(run.manifest.findings),
        "sources": [
            {"name": name, "sha512": file.sha512, "url": url("api:source", name)}
            for name, file in run.sources.items()
        ],
        "sha512": netcdf.sha512 if netcdf else None,
        "links": {
            "page": url("explore:run"),
            **{ending: url("api:data", ending) for ending in ("nc", "csv", "mat")},
            "original": url("api:original"),
            "trace": url("api:trace"),
            "repeats": url("api:repeats"),
            "history": url("api:run-history"),
            "run_sheet": url("api:run-sheet", "pdf"),
        },
    }
