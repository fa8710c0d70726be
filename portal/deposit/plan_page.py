"""The page that turns factors and levels into a run log. Its address holds the whole plan."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from formats.findings import Finding, RefusalError
from formats.plan import Plan
from formats.validation import validate
from portal import access
from portal.actors import actor_of
from portal.deposit.editing.nodes import form_of
from portal.deposit.editing.shapes import shape_of
from portal.deposit.editing.texts import Texts, cleaned, content_of, rearranged
from reporting.planning.matrix import Matrix, make_matrix


@require_safe
def plan(request: HttpRequest) -> HttpResponse:
    access.require_user(actor_of(request))
    action = request.GET.get("action", "")
    given = cleaned({name: text for name, text in request.GET.dict().items() if name != "action"})
    texts, focus = rearranged(given or {"factors.0.@": ""}, action)
    matrix = None
    findings: tuple[Finding, ...] = ()
    if given and not focus:
        try:
            matrix = _matrix(texts)
        except RefusalError as refusal:
            findings = refusal.findings
    context = {
        "form": form_of(shape_of(Plan), texts, findings),
        "faults": len(findings),
        "matrix": matrix,
        "query": urlencode(texts),
        "focus": focus,
    }
    return render(request, "deposit/plan.html", context, status=422 if findings else 200)


@require_safe
def run_log(request: HttpRequest) -> HttpResponse:
    access.require_user(actor_of(request))
    text = _matrix(cleaned(request.GET.dict())).run_log()
    headers = {"Content-Disposition": 'attachment; filename="runs.csv"'}
    return HttpResponse(text.encode("utf-8-sig"), "text/csv; charset=utf-8", headers=headers)


def _matrix(texts: Texts) -> Matrix:
    return make_matrix(validate(Plan, content_of(shape_of(Plan), texts)))
