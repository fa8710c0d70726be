"""The page that takes a simulation, and the one that shows how it compares."""

from collections.abc import Sequence
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_http_methods, require_safe

from archive.references import Reference
from archive.releases.records import find_release, releases_of
from formats.english import listed
from formats.facts import RunFacts
from formats.findings import Finding, RefusalError
from portal import access, errors
from portal.access import Permit
from portal.actors import actor_of
from portal.explore.controls import controls
from portal.explore.field_runs import field_runs
from portal.explore.parameters import as_query, read_query
from portal.explore.questions import NARROW
from portal.models import Job
from portal.validation import uploads
from portal.validation.comparisons import Comparison
from reporting.fields.run import is_uniform
from reporting.style import NARROW_ASPECT
from reporting.validation.headings import Headings
from reporting.validation.parameters import SERVE_ONLY, ValidationParameters
from reporting.validation.run_choice import by_condition

app_name = "validation"

_IN_SIGHT = ("numerical_uncertainty", "range_filter")
_FIGURE_PIXELS = 700


@require_http_methods(["GET", "HEAD", "POST"])
def form(request: HttpRequest, campaign: str) -> HttpResponse:
    permit = access.permit(actor_of(request), campaign)
    if request.method != "POST":
        return _form(request, permit, request.GET)
    try:
        return redirect(uploads.start_comparison(request, permit).url("validation:comparison"))
    except RefusalError as refusal:
        return _form(request, permit, request.POST, refusal.findings, errors.status_of(refusal))


@require_safe
def comparison(request: HttpRequest, campaign: str, job_id: UUID) -> HttpResponse:
    found = Comparison.open(actor_of(request), campaign, job_id)
    job, release = found.job, Reference.parse(found.job.arguments["reference"]).release
    asked = as_query(
        {"release": release, **job.arguments["parameters"], **job.arguments["reading"]}
    )
    if job.state == Job.State.FAILED:
        findings = [Finding(**each) for each in job.findings]
        return _form(request, found.permit, QueryDict(asked[1:]), findings, 422)
    context = {"permit": found.permit, "tab": "Validation", "job": job, "asked": asked}
    if job.is_over:
        record = found.record
        figures = [
            vars(each)
            | {end: found.url("api:validation-figure", each.name, end) for end in ("svg", "png")}
            | {"width": _FIGURE_PIXELS, "height": round(_FIGURE_PIXELS * each.aspect)}
            | {
                "narrow": found.url("api:validation-figure", each.name + NARROW, "svg"),
                "narrow_height": round(_FIGURE_PIXELS * each.aspect * NARROW_ASPECT),
            }
            for each in record.figures
        ]
        context |= {"record": record, "figures": figures, "json": found.url("api:validation")}
        context |= {
            "files": [(f.caption, found.url("api:validation-file", f.name)) for f in record.files],
            "inputs": record.inputs.items(),
        }
    return render(request, "validation/comparison.html", context)


def _form(
    request: HttpRequest,
    permit: Permit,
    given: QueryDict,
    findings: Sequence[Finding] = (),
    status: int = 200,
) -> HttpResponse:
    subject = read_query(uploads.Subject, given, besides=set(given) - {"release"})
    about = permit.version(subject.version(permit)).description
    fields = _fields(permit, subject.release)
    planes = by_condition(about, fields)
    without = [
        *(["runs"] if len(planes) > 1 else []),
        *(() if fields else SERVE_ONLY["plane"]),
        *(() if about.results else SERVE_ONLY["force file"]),
    ]
    offered = [
        *controls(
            ValidationParameters, "validation", given, results=about.results, without=without
        ),
        *controls(uploads.Reading, "reading", given),
    ]
    others = [each for each in offered if each.parameter.name not in _IN_SIGHT]
    context = {
        "permit": permit,
        "tab": "Validation",
        "findings": findings,
        "chosen": subject.release,
        "releases": [each.number for each in releases_of(permit.campaign) if not each.withdrawal],
        "headings": Headings(about),
        "planes": {",".join(runs): f"{at} ({listed(runs, 3)})" for at, runs in planes.items()},
        "plane": ",".join(given.getlist("runs")),
        "coordinates": about.coordinate_system,
        "controls": [each for each in offered if each not in others],
        "options": others,
        "has_options": any(any(each.given) for each in others),
        "megabytes": settings.TANKBOOK.validation_megabytes,
    }
    return render(request, "validation/form.html", context, status=status)


def _fields(permit: Permit, release: int | None) -> dict[str, RunFacts]:
    """The flow fields that a simulated plane may be of."""
    fields = field_runs(permit.id)
    held = find_release(permit.campaign, release).record.runs if release else fields
    return {run: facts for run, facts in fields.items() if run in held and not is_uniform(facts)}


urlpatterns = [
    path("campaigns/<campaign>/validation/", form, name="form"),
    path("campaigns/<campaign>/validation/<uuid:job_id>/", comparison, name="comparison"),
]
