"""The page on which a campaign's documents are built, issued and listed."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from portal import access
from portal.actors import actor_of
from portal.explore.controls import controls
from portal.explore.documents import Issuing, start_issue
from portal.explore.parameters import read_query
from portal.models import Role
from reporting.documents.issued import issued_reports
from reporting.documents.missing import missing_text
from reporting.documents.options import Options


@require_safe
def reports(request: HttpRequest, campaign: str) -> HttpResponse:
    permit = access.permit(actor_of(request), campaign)
    issued = {str(report.serial): report for report in issued_reports(permit.campaign)}
    context = {
        "permit": permit,
        "tab": "Reports",
        "missing": missing_text(permit.campaign.description),
        "controls": controls(Options, "report", request.GET),
        "issued": list(reversed(issued.values())),
        "just_issued": issued.get(request.GET.get("issued", "")),
        "unchanged": issued.get(request.GET.get("unchanged", "")),
    }
    return render(request, "explore/reports.html", context)


@require_POST
def issue(request: HttpRequest, campaign: str) -> HttpResponse:
    permit = access.permit(actor_of(request), campaign, Role.EDITOR)
    wanted = read_query(Issuing, request.POST, besides=["csrfmiddlewaretoken"])
    return redirect(start_issue(permit, wanted))
