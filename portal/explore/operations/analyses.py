"""Every analysis of the catalogue, with its figures, for scripts."""

from functools import partial
from typing import Any, Literal

from django.http import HttpResponse, HttpResponseBase
from ninja import Field, Router, Schema

from portal.actors import ApiRequest
from portal.explore import questions
from portal.explore.operations.runs import RUN
from portal.explore.serving import send_made
from portal.explore.subjects import open_campaign, open_run
from portal.explore.waiting import deliver
from portal.jobs.api import JobOut
from reporting import catalogue
from reporting.analysis import Kind
from reporting.record import Record

router = Router(tags=["analyses"])

Ending = Literal["svg", "png"]

TYPES = {"svg": "image/svg+xml", "png": "image/png"}
ANSWERS = {200: Record, 202: JobOut}
OWN = {
    "in": "query",
    "name": "parameters",
    "description": "The analysis' own, as /analyses lists them. Repeat a key for a list.",
    "style": "form",
    "explode": True,
    "schema": {"type": "object", "additionalProperties": True},
}
_WITH = {
    "in": "query",
    "name": questions.WITH,
    "description": "Other runs of the campaign, to analyse with this one as a set of repeats.",
    "schema": {"type": "array", "items": {"type": "string"}},
}
FIGURE = "/analyses/{name}/figures/{figure}.{ending}"


class AnalysisOut(Schema):
    name: str
    title: str
    method: str
    takes: list[Kind]
    parameters: dict[str, Any] = Field(description="A JSON Schema.")


@router.get("/analyses", response=list[AnalysisOut], url_name="analyses")
def list_analyses(request: ApiRequest) -> list[dict[str, Any]]:
    """The catalogue, with the parameters of each analysis."""
    return [
        vars(each) | {"parameters": each.parameters.model_json_schema()}
        for each in catalogue.analyses()
    ]


@router.get(
    RUN + "/analyses/{name}",
    response=ANSWERS,
    url_name="run-analysis",
    openapi_extra={"parameters": [OWN, _WITH]},
)
def analyse_run(request: ApiRequest, campaign: str, run: str, name: str) -> HttpResponseBase:
    """What `tankbook analyze --json` prints. Long work answers 202: ask again when it is done."""
    question = questions.of_runs(*open_run(request.auth, campaign, run), name, request.GET)
    return answer(request, question, questions.RECORD, "application/json")


@router.get(
    RUN + FIGURE, url_name="run-analysis-figure", openapi_extra={"parameters": [OWN, _WITH]}
)
def draw_run_figure(
    request: ApiRequest, campaign: str, run: str, name: str, figure: str, ending: Ending
) -> HttpResponseBase:
    """One of the figures that the analysis lists, for the same query."""
    question = questions.of_runs(*open_run(request.auth, campaign, run), name, request.GET)
    return answer(request, question, f"{figure}.{ending}", TYPES[ending])


@router.get(
    RUN + "/analyses/{name}/files/{file}",
    url_name="run-analysis-file",
    openapi_extra={"parameters": [OWN, _WITH]},
)
def download_run_file(
    request: ApiRequest, campaign: str, run: str, name: str, file: str
) -> HttpResponseBase:
    """One of the files that the analysis lists, such as a field's maps, for the same query."""
    permit, stored = open_run(request.auth, campaign, run)
    order = questions.of_runs(permit, stored, name, request.GET).order
    send = partial(send_made, request, permit, name=f"{stored.id}-{name}-{file}")
    return deliver(request, order, questions.FILE + file, send)


@router.get(
    "/campaigns/{campaign}/analyses/{name}",
    response=ANSWERS,
    url_name="campaign-analysis",
    openapi_extra={"parameters": [OWN]},
)
def analyse_campaign(request: ApiRequest, campaign: str, name: str) -> HttpResponseBase:
    """An analysis of the whole campaign, such as results, protocol or calibration."""
    question = questions.of_campaign(*open_campaign(request.auth, campaign), name, request.GET)
    return answer(request, question, questions.RECORD, "application/json")


@router.get(
    "/campaigns/{campaign}" + FIGURE,
    url_name="campaign-analysis-figure",
    openapi_extra={"parameters": [OWN]},
)
def draw_campaign_figure(
    request: ApiRequest, campaign: str, name: str, figure: str, ending: Ending
) -> HttpResponseBase:
    """One of the figures that the analysis lists, for the same query."""
    question = questions.of_campaign(*open_campaign(request.auth, campaign), name, request.GET)
    return answer(request, question, f"{figure}.{ending}", TYPES[ending])


def answer(
    request: ApiRequest, question: questions.Question, part: str, content_type: str
) -> HttpResponseBase:
    return deliver(request, question.order, part, lambda data: HttpResponse(data, content_type))
