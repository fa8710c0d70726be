"""A flow field's mean plane and the history of its nodes, for the run's page and for scripts."""

from functools import partial

from django.http import HttpResponse, HttpResponseBase
from ninja import Router

from portal.actors import ApiRequest
from portal.explore import fields
from portal.explore.operations.declaring import query_of
from portal.explore.operations.runs import RUN
from portal.explore.parameters import read_query
from portal.explore.subjects import open_run
from portal.explore.waiting import deliver
from portal.jobs.api import JobOut

router = Router(tags=["runs"])

_as_json = partial(HttpResponse, content_type="application/json")


@router.get(f"{RUN}/field", response={200: fields.MeanPlane, 202: JobOut}, url_name="field")
def get_mean_plane(request: ApiRequest, campaign: str, run: str) -> HttpResponseBase:
    """The mean of a flow field's valid vectors. The analysis `field` gives much more."""
    order = fields.order_view(*open_run(request.auth, campaign, run))
    return deliver(request, order, fields.PART, _as_json)


@router.get(
    f"{RUN}/field/node",
    response={200: fields.NodeHistory, 202: JobOut},
    url_name="field-node",
    openapi_extra=query_of(fields.NodeQuery),
)
def get_node_history(request: ApiRequest, campaign: str, run: str) -> HttpResponseBase:
    """The vectors at one node of a flow field, frame by frame."""
    opened = open_run(request.auth, campaign, run)
    order = fields.order_view(*opened, read_query(fields.NodeQuery, request.GET).point)
    return deliver(request, order, fields.PART, _as_json)
