"""The pages of a campaign: its overview, its results and its history."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, get_args

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.views.decorators.http import require_safe

from archive.stored import StoredCampaign
from formats.campaign import Campaign, Facility, PhysicalModel
from portal import index
from portal.access import Permit
from portal.actors import actor_of
from portal.explore import history, questions, run_table
from portal.explore.controls import controls
from portal.explore.subjects import open_campaign
from portal.models import RunEntry
from portal.paging import page_of
from reporting.display import words
from reporting.documents.issued import REPORTS

_RUNS_A_PAGE = 50
_LATEST_RUNS = 10


class Heading(NamedTuple):
    label: str
    is_number: bool
    order: str | None
    """``ascending`` or ``descending``, if the table is sorted by it."""
    sort: str
    """What its link sorts by."""


@require_safe
def overview(request: HttpRequest, campaign: str) -> HttpResponse:
    """Only the index is read. All that needs samples is loaded after the page."""
    permit, stored = open_campaign(actor_of(request), campaign)
    sort, choices = request.GET.get("sort") or "run", get_args(run_table.Shown)
    show = next((each for each in choices if each == request.GET.get("show")), choices[0])
    sought = request.GET.get("q", "")
    found = run_table.find_runs(permit, sought, show, sort)
    page = page_of(request, found, _RUNS_A_PAGE, run_table.known_count(permit, sought, show))
    conditions = run_table.condition_columns(stored.description, list(page))
    context = {
        **_frame(permit, campaign, stored, "Overview"),
        "page": page,
        "show": show,
        "choices": choices,
        "has_runs": index.runs(permit.id).filter(withdrawn="").exists(),
        "particulars": _particulars(stored.description),
        "headings": list(_headings(conditions, sort)),
        "rows": [_row(entry, conditions) for entry in page],
        "attachments": attachments_of(stored),
        "last_issued": sum(f.startswith(REPORTS) and f.endswith(".pdf") for f in stored.files),
    }
    return render(request, "explore/campaign.html", context)


@require_safe
def results(request: HttpRequest, campaign: str) -> HttpResponse:
    permit, stored = open_campaign(actor_of(request), campaign)
    stated = stored.description.results
    first = "results" if stated else "protocol"
    offered = sorted(questions.for_campaigns(), key=lambda each: each.name != first)
    chosen = next((a for a in offered if a.name == request.GET.get("analysis")), offered[0])
    forms = []
    for each in offered:
        given = request.GET if each is chosen else QueryDict()
        forms.append((each, controls(each.parameters, each.name, given, results=stated)))
    context = {**_frame(permit, campaign, stored, "Results"), "forms": forms, "chosen": chosen}
    return render(request, "explore/results.html", context)


@require_safe
def versions(request: HttpRequest, campaign: str) -> HttpResponse:
    permit, stored = open_campaign(actor_of(request), campaign)
    page = page_of(request, history.newest_first(stored))
    latest = index.runs(permit.id).filter(version__gt=1, damage="").order_by("-changed")
    context = {
        **_frame(permit, campaign, stored, "History"),
        "page": page,
        "revisions": [history.revision(permit, stored, number) for number in page],
        "revised_runs": [permit.run(entry.name) for entry in latest[:_LATEST_RUNS]],
    }
    return render(request, "explore/history.html", context)


def _frame(permit: Permit, name: str, stored: StoredCampaign, tab: str) -> dict[str, Any]:
    about = stored.description
    return {"permit": permit, "name": name, "stored": stored, "about": about, "tab": tab}


def _headings(conditions: Sequence[str], sort: str) -> Iterator[Heading]:
    columns = [
        ("run", "Run", False),
        *((run_table.CONDITION + name, words(name), True) for name in conditions),
        ("quality", "Quality", False),
        ("start", "Start", False),
        ("duration", "Duration", True),
        ("rate", "Rate", True),
        ("samples", "Samples", True),
    ]
    for key, label, is_number in columns:
        order = {key: "ascending", f"-{key}": "descending"}.get(sort)
        yield Heading(label, is_number, order, f"-{key}" if sort == key else key)


def _row(entry: RunEntry, conditions: Sequence[str]) -> dict[str, Any]:
    kinds = (each["code"].removeprefix("screening-").replace("-", " ") for each in entry.findings)
    return {
        "run": entry,
        "conditions": [entry.facts.conditions.get(name) for name in conditions],
        "marks": list(dict.fromkeys(kinds)),
        "where": ", ".join(
            dict.fromkeys(each["place"] for each in entry.findings if each["place"])
        ),
    }


def _particulars(about: Campaign) -> list[tuple[str, Facility | PhysicalModel]]:
    parts = (("The facility", about.facility), ("The model", about.model))
    return [
        (title, part) for title, part in parts if part and (part.description or part.particulars)
    ]


def attachments_of(stored: StoredCampaign) -> list[tuple[str, str | None]]:
    """The name and the caption of each file."""
    captions = {each.file: each.caption for each in stored.description.attachments}
    for calibration in stored.description.calibrations.values():
        captions.setdefault(calibration.file, f"Calibration of {calibration.sensor}")
        if calibration.certificate:
            captions.setdefault(calibration.certificate, f"Certificate of {calibration.sensor}")
    return list(captions.items())
