"""The search, for scripts."""

from typing import Any

from django.urls import reverse
from ninja import Field, Query, Router, Schema
from pydantic import BaseModel

from formats.facts import Condition
from formats.findings import Finding
from portal.actors import ApiRequest
from portal.addresses import absolute
from portal.explore.operations.declaring import query_of
from portal.models import RunEntry
from portal.paging import Paged, PageQuery, paged
from portal.search.finding import Search
from portal.search.query import FACETS, Filters, Range

router = Router(tags=["search"])


class FoundRun(Schema):
    campaign: str
    id: str
    version: int
    start: str
    facility: str
    process: str
    conditions: dict[str, Condition]
    channels: list[str]
    exclude: str | None = Field(description="Why it is left out of the campaign's results.")
    links: dict[str, str] = Field(description="Each is the address of this very version.")


# Not a Schema, which is slow to fill: there is one of these for each campaign.
class FacetValue(BaseModel):
    value: str
    count: int = Field(description="Of the runs that it gives, under the other filters.")


class Found(Paged[FoundRun]):
    facets: dict[str, list[FacetValue]]
    conditions: dict[str, list[str]] = Field(description="What a range can be of, with its units.")
    ranges: list[Range] = Field(description="As they were understood.")
    findings: list[Finding]


@router.get("/search", response=Found, url_name="search", openapi_extra=query_of(Filters))
def search_runs(request: ApiRequest, query: Query[PageQuery]) -> dict[str, Any]:
    """The runs that you may see, by words, facets and ranges of their conditions."""
    search = Search(request.auth, Filters.read(request.GET))
    return paged(request, search, query, lambda run: _shown(request, run)) | {
        "facets": {
            name: [{"value": value, "count": count} for value, count in search.facet(name)]
            for name in FACETS
        },
        "conditions": {name: list(stated) for name, stated in search.conditions.items()},
        "ranges": search.ranges,
        "findings": search.findings,
    }


def _shown(request: ApiRequest, run: RunEntry) -> dict[str, Any]:
    def url(route: str, *more: str) -> str:
        arguments = [run.campaign_id, f"{run.name}@v{run.version}", *more]
        return absolute(request, reverse(route, args=arguments))

    return dict(run.facts) | {
        "campaign": run.campaign_id,
        "id": run.name,
        "version": run.version,
        "channels": [channel["name"] for channel in run.channels],
        "links": {
            "self": url("api:run"),
            "page": url("explore:run"),
            "nc": url("api:data", "nc"),
            "dap": url("protocols:dap"),
        },
    }
