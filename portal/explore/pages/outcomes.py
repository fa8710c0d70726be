"""What is computed from samples, as fragments that a page loads after itself."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from formats.campaign import Campaign
from portal.actors import actor_of
from portal.explore import plans, questions
from portal.explore.orders import Order
from portal.explore.questions import Question
from portal.explore.subjects import open_campaign, open_run, pinned
from portal.models import Job
from reporting.documents.layout.mathematics import Names
from reporting.record import Record
from reporting.reduction.conditions import factors_of
from reporting.reduction.tables import part_name
from reporting.style import NARROW_ASPECT

Context = dict[str, Any]

_MOST_INPUTS = 30
_FIGURE_PIXELS = 700
_NO_NAMES = Names(frozenset(), frozenset())
"""The analyses of a run speak only of channels. It still keeps x ± U on one line."""


@require_safe
def of_run(request: HttpRequest, campaign: str, run: str, name: str) -> HttpResponse:
    permit, stored = open_run(actor_of(request), campaign, run)
    question = questions.of_runs(permit, stored, name, request.GET)
    may_store = permit.can_edit and stored.version == len(stored.history)
    about = {"permit": permit, "run": pinned(stored), "may_store": may_store, "names": _NO_NAMES}
    return _answer(request, question, "outcome", lambda record: _whole(question, record) | about)


@require_safe
def of_campaign(request: HttpRequest, campaign: str, name: str) -> HttpResponse:
    permit, stored = open_campaign(actor_of(request), campaign)
    question = questions.of_campaign(permit, stored, name, request.GET)
    about = {"names": _names(stored.description)}
    return _answer(request, question, "outcome", lambda record: _whole(question, record) | about)


@require_safe
def one_result(request: HttpRequest, campaign: str) -> HttpResponse:
    """For the overview, whose query it is given: ``result`` against the conditions."""
    permit, stored = open_campaign(actor_of(request), campaign)
    question = questions.of_campaign(permit, stored, "results", QueryDict())

    def context(record: Record) -> Context:
        results = list(record.values["results"])
        chosen = request.GET["result"] if request.GET.get("result") in results else results[0]
        part = part_name("result", chosen)
        return {
            "name": campaign,
            "record": record,
            "names": _names(stored.description),
            "results": results,
            "chosen": chosen,
            "figures": [
                f for f in figures_of(question, record) if f["name"].startswith(f"{part}-")
            ],
            "tables": [table for table in record.tables if table.name == part],
        }

    return _answer(request, question, "overview_results", context)


@require_safe
def protocol(request: HttpRequest, campaign: str) -> HttpResponse:
    permit, stored = open_campaign(actor_of(request), campaign)
    question = questions.of_campaign(permit, stored, "protocol", QueryDict())
    about = {"names": _names(stored.description)}
    return _answer(request, question, "overview_protocol", lambda found: {"record": found} | about)


@require_safe
def plan(request: HttpRequest, campaign: str) -> HttpResponse:
    def context(found: bytes) -> Context:
        return {"progress": plans.PlanProgress.model_validate_json(found)}

    order = plans.order_progress(*open_campaign(actor_of(request), campaign))
    url = reverse("api:plan-progress", args=[campaign])
    return _when_ready(request, order, plans.PART, url, "overview_plan", context)


def _names(description: Campaign) -> Names:
    """From the description alone, so that no run is opened. A channel keeps its own spelling."""
    inputs = [pair for result in description.results.values() for pair in result.inputs.items()]
    channels = {*description.channels, *(each.channel for _, each in inputs if each.channel)}
    symbols = {*description.results, *(name for name, _ in inputs)}
    conditions = {
        *factors_of(description),
        *(each.condition for _, each in inputs if each.condition),
    }
    return Names(symbols - channels, conditions - channels)


def _whole(question: Question, record: Record) -> Context:
    return {
        "record": record,
        "figures": figures_of(question, record),
        "files": [(file.caption, question.file_url(file.name)) for file in record.files],
        "json": question.url,
        "inputs": list(record.inputs.items())[:_MOST_INPUTS],
        "more_inputs": max(len(record.inputs) - _MOST_INPUTS, 0),
    }


def figures_of(question: Question, record: Record) -> list[Context]:
    return [
        vars(figure)
        | {ending: question.figure_url(figure.name, ending) for ending in ("svg", "png")}
        | {"width": _FIGURE_PIXELS, "height": round(_FIGURE_PIXELS * figure.aspect)}
        | {
            "narrow": question.figure_url(figure.name + questions.NARROW, "svg"),
            "narrow_height": round(_FIGURE_PIXELS * figure.aspect * NARROW_ASPECT),
        }
        for figure in record.figures
    ]


def _answer(
    request: HttpRequest, question: Question, template: str, context: Callable[[Record], Context]
) -> HttpResponse:
    def of_json(found: bytes) -> Context:
        return context(Record.model_validate_json(found))

    return _when_ready(request, question.order, questions.RECORD, question.url, template, of_json)


def _when_ready(
    request: HttpRequest,
    order: Order,
    part: str,
    url: str,
    template: str,
    context: Callable[[bytes], Context],
) -> HttpResponse:
    found = order.fetch(part, url)
    if isinstance(found, Job):
        return render(request, "explore/awaiting.html", {"job": found}, status=202)
    return render(request, f"explore/{template}.html", context(found))
