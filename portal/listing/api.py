"""The list of campaigns, for scripts."""

from datetime import date, datetime
from typing import Any

from django.urls import reverse
from ninja import Field, Query, Router, Schema

from formats.campaign import Visibility
from portal.actors import ApiRequest
from portal.listing.search import find_campaigns
from portal.models import CampaignEntry
from portal.paging import Paged, PageQuery, paged

router = Router(tags=["campaigns"])


class CampaignQuery(PageQuery):
    q: str = Field("", description="Words that must all occur in the description.")


class CampaignSummary(Schema):
    id: str
    version: int
    title: str
    summary: str | None
    facility: str | None
    model: str | None
    license: str | None
    keywords: list[str]
    visibility: Visibility
    embargo_until: date | None
    runs: int
    changed: datetime
    url: str


@router.get("/campaigns", response=Paged[CampaignSummary], url_name="campaigns")
def list_campaigns(request: ApiRequest, query: Query[CampaignQuery]) -> dict[str, Any]:
    """The campaigns that you may see, the latest change first."""

    def shown(entry: CampaignEntry) -> dict[str, Any]:
        always = ("id", "version", "title", "keywords", "visibility", "changed")
        where_stated = ("summary", "facility", "model", "license")
        return {
            **{key: getattr(entry, key) for key in always},
            **{key: getattr(entry, key) or None for key in where_stated},
            "embargo_until": entry.public_from if entry.visibility == "embargoed" else None,
            "runs": entry.run_count,
            "url": request.build_absolute_uri(reverse("api:campaign", args=[entry.id])),
        }

    return paged(request, find_campaigns(request.auth, query.q), query, shown)
