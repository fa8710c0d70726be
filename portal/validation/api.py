"""Comparing a simulation, for scripts."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse, HttpResponseBase
from ninja import Router

from archive.progress import Progress
from archive.references import Reference
from archive.releases.contents import Contents
from portal import access, storage
from portal.actors import ApiRequest
from portal.explore.operations.analyses import ANSWERS, TYPES, Ending
from portal.explore.operations.declaring import download
from portal.explore.orders import Order, Recipe
from portal.explore.parameters import read_query
from portal.explore.serving import send_made
from portal.explore.subjects import Extent
from portal.explore.waiting import accepted, awaited, deliver
from portal.validation import uploads
from portal.validation.comparisons import DOCUMENT, RECORD, Comparison
from reporting.cache import key
from reporting.targets import CampaignTarget
from reporting.validation.blank import blank_table

router = Router(tags=["validation"])

_VALIDATIONS = "/campaigns/{campaign}/validations"
_ONE = _VALIDATIONS + "/{uuid:job_id}"


class Blanking(Recipe):
    reference: str

    def make(self, part: str, progress: Progress) -> bytes:
        contents = Contents.of(storage.archive(), Reference.parse(self.reference))
        return blank_table(CampaignTarget.of(contents)).encode("utf-8-sig")


def _multipart_body() -> dict[str, Any]:
    fields = {uploads.FILES: {"type": "array", "items": {"type": "string", "format": "binary"}}}
    for model in uploads.FORM:
        fields |= model.model_json_schema()["properties"]
    schema = {"type": "object", "properties": fields, "required": [uploads.FILES]}
    return {
        "requestBody": {"required": True, "content": {"multipart/form-data": {"schema": schema}}}
    }


@download(router, _VALIDATIONS + "/blank.csv", "validation-blank", uploads.Subject)
def download_blank_table(request: ApiRequest, campaign: str) -> HttpResponseBase:
    """The tested conditions, with empty columns for simulated results."""
    permit = access.permit(request.auth, campaign)
    reference = read_query(uploads.Subject, request.GET).reference(permit)
    recipe, extent = Blanking(reference=str(reference)), Extent.of(permit.campaign)
    digest, name = key(recipe.model_dump(), "blank", extent.stamp), f"{permit.id}-simulation.csv"
    title = f"Conditions of {permit.id}"
    order = Order(permit, title, recipe, digest, extent.runs, extent.samples, is_for_anyone=True)
    return deliver(request, order, "csv", lambda text: send_made(request, permit, text, name))


@router.post(
    _VALIDATIONS, response=ANSWERS, url_name="validations", openapi_extra=_multipart_body()
)
def validate(request: ApiRequest, campaign: str) -> HttpResponse:
    """Compare a table of results, OpenFOAM force files or a plane. They are deleted once read.

    The answer's Content-Location is its address for the next hour. Long work answers 202.
    """
    return _answer(
        request, uploads.start_comparison(request, access.permit(request.auth, campaign))
    )


@router.get(_ONE, response=ANSWERS, url_name="validation")
def get_validation(request: ApiRequest, campaign: str, job_id: UUID) -> HttpResponse:
    """What `tankbook analyze validation --json` prints."""
    return _answer(request, Comparison.open(request.auth, campaign, job_id))


@router.get(_ONE + "/figures/{figure}.{ending}", url_name="validation-figure")
def draw_validation(
    request: ApiRequest, campaign: str, job_id: UUID, figure: str, ending: Ending
) -> HttpResponse:
    """One of the figures that the comparison lists."""
    picture = Comparison.open(request.auth, campaign, job_id).picture(figure, ending)
    return HttpResponse(picture, TYPES[ending])


@download(router, _ONE + "/files/{name}", "validation-file")
def download_validation_file(
    request: ApiRequest, campaign: str, job_id: UUID, name: str
) -> HttpResponseBase:
    """One of the files that the comparison lists, such as the maps of a plane."""
    found = Comparison.open(request.auth, campaign, job_id)
    return send_made(request, found.permit, found.file(name), f"{campaign}-validation-{name}")


@download(router, _ONE + "/validation.pdf", "validation-pdf")
def download_validation(request: ApiRequest, campaign: str, job_id: UUID) -> HttpResponseBase:
    """The comparison as a document."""
    found = Comparison.open(request.auth, campaign, job_id)
    return send_made(request, found.permit, found.read(DOCUMENT), f"{campaign}-{DOCUMENT}")


def _answer(request: ApiRequest, found: Comparison) -> HttpResponse:
    if not awaited(request, found.job).is_over:
        return accepted(request, found.job)
    headers = {"Content-Location": found.url("api:validation")}
    return HttpResponse(found.read(RECORD), "application/json", headers=headers)
