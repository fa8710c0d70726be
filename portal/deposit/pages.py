"""The pages of a deposit, from dropping its files to its receipts."""

from functools import cache
from typing import Any
from uuid import UUID
from zoneinfo import available_timezones

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from archive import screening
from archive.ingest.options import IngestReport
from archive.references import NotFoundError
from formats import units
from formats.findings import Finding, RefusalError, error
from portal import access
from portal.actors import Actor, actor_of
from portal.deposit import cells, deliveries, uploads
from portal.deposit.examination import Examination, Reading, examination_of, reading_path
from portal.deposit.examining import examine
from portal.deposit.models import Delivery
from portal.deposit.sheet import Sheet
from portal.deposit.storing import store_sheet
from portal.deposit.table import Table
from portal.deposit.wording import for_page
from portal.errors import status_of
from portal.models import Grant, Role

page_or_form = require_http_methods(["GET", "HEAD", "POST"])

_NOT_TYPED = ("csrfmiddlewaretoken", "action", "column", "remove")


@page_or_form
def start(request: HttpRequest, campaign: str = "") -> HttpResponse:
    """Where files are dropped. The script posts here for a deposit to put them in."""
    actor = actor_of(request)
    permit = access.permit(actor, campaign, Role.EDITOR) if campaign else None
    user = access.require_user(actor)
    if request.method == "POST":
        return redirect(deliveries.begin(actor, campaign))
    mine = Delivery.objects.filter(
        user=user, key="", closed=False, uploads__isnull=False
    ).distinct()
    unfinished = (mine.filter(campaign=campaign) if campaign else mine)[:20]
    context = {"permit": permit, "tab": "Add runs", "unfinished": unfinished}
    return render(request, "deposit/add_runs.html" if permit else "deposit/start.html", context)


@page_or_form
def deposit(request: HttpRequest, deposit: UUID) -> HttpResponse:
    """A post keeps the fields that it brings, and then does what its button says."""
    actor = actor_of(request)
    delivery = deliveries.find(actor, deposit)
    if delivery.key:
        raise NotFoundError(
            error("not-found", "This deposit was not made on a page, and has none.")
        )
    refusals: list[Finding] = []
    status = 200
    if request.method == "POST":
        if request.POST.get("action") == "discard":
            deliveries.discard(delivery)
            return redirect("deposit:start")
        posted = request.POST.dict()
        typed = {name: text for name, text in posted.items() if name not in _NOT_TYPED}
        deliveries.remember(delivery, typed)
        try:
            _act(actor, delivery, posted)
        except RefusalError as refusal:
            refusals, status = for_page(refusal.findings), status_of(refusal)
    context = _context(actor, delivery) | {"refusals": refusals}
    return render(request, "deposit/deposit.html", context, status=status)


@require_safe
def reading(request: HttpRequest, deposit: UUID, row: str) -> HttpResponse:
    """How one run's files were read."""
    delivery = deliveries.find(actor_of(request), deposit)
    runs = (examination_of(delivery) or Examination()).runs
    run = next((each for each in runs if each.key == row), None)
    if run is None:
        raise NotFoundError(error("not-found", "The deposit has no such run. Reload the page."))
    found = Reading.model_validate_json(reading_path(delivery, run.reading).read_bytes())
    seen = found.inspection
    sketches = dict(enumerate(found.sketches))
    channels = [
        (channel, units.display(channel.units) or channel.units, sketches.get(index))
        for index, channel in enumerate(seen.channels if seen else ())
    ]
    findings = for_page((*run.log_findings, *found.faults, *(seen.findings if seen else ())))
    context = {"run": run, "channels": channels, "findings": findings}
    return render(request, "deposit/reading.html", context)


def _act(actor: Actor, delivery: Delivery, posted: dict[str, str]) -> None:
    action = posted.get("action")
    if number := posted.get("remove"):
        uploads.remove(delivery, [u for u in delivery.uploads.all() if str(u.pk) == number])
        examine(actor, delivery)
    elif action == "read":
        examine(actor, delivery)
    elif action == "column":
        heading = " ".join(posted.get("column", "").split())
        cells.check_heading(heading, Table(_sheet(actor, delivery)).headings)
        deliveries.remember(delivery, {f"column:{heading}": "on"})
    elif action == "store":
        store_sheet(actor, _sheet(actor, delivery))


def _sheet(actor: Actor, delivery: Delivery) -> Sheet:
    return Sheet(actor, delivery, examination_of(delivery) or Examination())


def _context(actor: Actor, delivery: Delivery) -> dict[str, Any]:
    files = list(delivery.uploads.all())
    failed = delivery.job.findings if delivery.job else []
    context: dict[str, Any] = {
        "delivery": delivery,
        "files": files,
        "size": sum(file.size for file in files),
        "unfinished": [file for file in files if not file.is_complete],
        "failure": for_page(Finding(**each) for each in failed),
    }
    if delivery.report and not failed:
        report = IngestReport(**delivery.report)
        receipts = [(each, _worth_telling(each.findings)) for each in report.runs]
        told = _worth_telling(report.campaign.findings)
        context |= {"report": report, "receipts": receipts, "campaign_findings": told}
        context["faulty"] = [run.id for run, found in receipts if any(map(_is_fault, found))]
        context["stored"] = sum(each.status in ("new", "updated") for each in report.runs)
    if files and not delivery.is_busy and (examination := examination_of(delivery)):
        sheet = Sheet(actor, delivery, examination)
        context |= {"sheet": sheet, "table": Table(sheet), "zones": zones()}
        context["findings"] = for_page(examination.findings)
        context["has_errors"] = any(each.severity == "error" for each in examination.findings)
        context["editable"] = _editable(actor)
    return context


def _worth_telling(findings: tuple[Finding, ...]) -> list[Finding]:
    return for_page(each for each in findings if each.severity != "note")


def _is_fault(finding: Finding) -> bool:
    return finding.code.startswith(screening.PREFIX)


def _editable(actor: Actor) -> list[tuple[str, str]]:
    campaigns = access.visible_campaigns(actor)
    if not actor.is_administrator:
        grants = Grant.objects.filter(user=actor.user).exclude(role=Role.READER)
        campaigns = campaigns.filter(id__in=grants.values("campaign"))
    return list(campaigns.order_by("-changed").values_list("id", "title")[:200])


@cache
def zones() -> list[str]:
    return ["UTC", *sorted(zone for zone in available_timezones() if "/" in zone)]
