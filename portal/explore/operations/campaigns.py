"""A campaign, its history and its files, for scripts."""

from datetime import datetime
from typing import Any

import yaml
from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from ninja import Field, Query, Router, Schema

from portal.actors import ApiRequest
from portal.explore import history, plans
from portal.explore.downloads import file_among
from portal.explore.operations.declaring import download
from portal.explore.serving import send_made, send_stored
from portal.explore.subjects import Extent, open_campaign, pinned
from portal.explore.waiting import deliver
from portal.jobs.api import JobOut
from portal.paging import Paged, PageQuery, paged

router = Router(tags=["campaigns"])


class StoredFileOut(Schema):
    name: str
    sha512: str
    url: str


class CampaignOut(Schema):
    id: str
    version: int
    newest_version: int
    title: str
    changed: datetime = Field(description="When this version of the description was stored.")
    description: dict[str, Any] = Field(description="With the keys of campaign.yaml.")
    calibrations: dict[str, Any] = Field(description="The fit of each calibration.")
    attachments: list[StoredFileOut]
    runs: int
    links: dict[str, str]


@router.get("/campaigns/{campaign}", response=CampaignOut, url_name="campaign")
def get_campaign(request: ApiRequest, campaign: str) -> dict[str, Any]:
    """Write ID@v2 for an earlier version of the description."""
    _, stored = open_campaign(request.auth, campaign)

    def url(route: str, *arguments: str) -> str:
        return request.build_absolute_uri(reverse(route, args=arguments))

    fits = stored.manifest.calibrations
    return {
        "id": stored.id,
        "version": stored.version,
        "newest_version": len(stored.history),
        "title": stored.description.title,
        "changed": stored.change.when,
        "description": stored.description.model_dump(mode="json", exclude_none=True),
        "calibrations": {name: fit.model_dump(mode="json") for name, fit in fits.items()},
        "attachments": [
            {
                "name": name,
                "sha512": file.sha512,
                "url": url("api:attachment", pinned(stored), name),
            }
            for name, file in stored.attachments.items()
        ],
        "runs": Extent.of(stored).runs,
        "links": {
            "page": url("explore:campaign", campaign),
            "runs": url("api:runs", stored.id),
            "history": url("api:campaign-history", stored.id),
            "results": url("api:campaign-analysis", campaign, "results"),
            "protocol": url("api:campaign-analysis", campaign, "protocol"),
            "report": url("api:report", campaign, "pdf"),
            "issued_reports": url("api:issued-reports", stored.id),
        },
    }


@router.get(
    "/campaigns/{campaign}/history", response=Paged[history.Revision], url_name="campaign-history"
)
def list_campaign_versions(
    request: ApiRequest, campaign: str, query: Query[PageQuery]
) -> dict[str, Any]:
    """What each version changed, who changed it and why; the newest first."""
    permit, stored = open_campaign(request.auth, campaign)
    numbers = history.newest_first(stored)
    return paged(request, numbers, query, lambda number: history.revision(permit, stored, number))


@router.get(
    "/campaigns/{campaign}/progress",
    response={200: plans.PlanProgress, 202: JobOut},
    url_name="plan-progress",
)
def get_plan_progress(request: ApiRequest, campaign: str) -> HttpResponseBase:
    """The planned runs of each condition against those that are done."""
    order = plans.order_progress(*open_campaign(request.auth, campaign))
    return deliver(request, order, plans.PART, lambda text: HttpResponse(text, "application/json"))


@download(router, "/campaigns/{campaign}/campaign.yaml", "campaign-yaml")
def download_description(request: ApiRequest, campaign: str) -> HttpResponseBase:
    """The description, as a deposit would hold it."""
    permit, stored = open_campaign(request.auth, campaign)
    text = yaml.safe_dump(stored.description.stated(), sort_keys=False, allow_unicode=True)
    return send_made(request, permit, text.encode(), f"{stored.id}-v{stored.version}.yaml")


@download(router, "/campaigns/{campaign}/attachments/{path:name}", "attachment")
def download_attachment(request: ApiRequest, campaign: str, name: str) -> HttpResponseBase:
    """A drawing, photograph, calibration or certificate, by its path in the deposit."""
    permit, stored = open_campaign(request.auth, campaign)
    return send_stored(request, permit, file_among(stored.attachments, name), name)
