"""The list of a campaign's releases, and the landing page of each."""

from django.db.models import Sum
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from archive.releases.changes import changes_in
from archive.releases.making import obstacles
from archive.releases.records import releases_of
from archive.releases.registry import Registry
from portal import access, storage
from portal.actors import actor_of
from portal.explore.pages.campaign import attachments_of
from portal.explore.pages.outcomes import figures_of
from portal.explore.parameters import read_query
from portal.explore.questions import RECORD
from portal.models import Job, Role
from portal.paging import page_of
from portal.releases import releasing
from portal.releases.editions import Edition
from portal.releases.landing import Landing
from portal.releases.models import DownloadCount
from reporting.record import Record

_CSRF = ["csrfmiddlewaretoken"]


@require_safe
def listing(request: HttpRequest, campaign: str) -> HttpResponse:
    permit = access.permit(actor_of(request), campaign)
    context = {"permit": permit, "tab": "Releases", "releases": releases_of(permit.campaign)[::-1]}
    if permit.can_manage:
        counts = DownloadCount.objects.filter(campaign=permit.id)
        context |= {
            "obstacles": obstacles(storage.archive(), permit.campaign),
            "has_dois": bool(Registry.configured()),
            "page": page_of(request, counts),
            "downloads": counts.aggregate(all=Sum("count", default=0))["all"],
        }
    return render(request, "releases/listing.html", context)


@require_POST
def make(request: HttpRequest, campaign: str) -> HttpResponse:
    permit = access.permit(actor_of(request), campaign, Role.OWNER)
    wanted = read_query(releasing.NewRelease, request.POST, besides=_CSRF)
    return redirect(releasing.start_release(permit, wanted))


@require_POST
def withdraw(request: HttpRequest, campaign: str, number: int) -> HttpResponse:
    permit = access.permit(actor_of(request), campaign, Role.OWNER)
    releasing.withdraw(permit, number, read_query(releasing.Withdrawing, request.POST, _CSRF))
    return redirect("releases:release", permit.id, number)


@require_safe
def landing(request: HttpRequest, campaign: str, number: int) -> HttpResponse:
    edition = Edition.open(request, campaign, number)
    permit, release = edition.permit, edition.release
    standing = [each.number for each in releases_of(permit.campaign) if not each.withdrawal]
    context = {
        "permit": permit,
        "edition": edition,
        "release": release,
        "citation": edition.citation,
        "about": edition.stored.description,
        "newer": standing[-1] if standing and standing[-1] > number else None,
    }
    if release.withdrawal:
        return render(request, "releases/tombstone.html", context, status=410)
    page = page_of(request, edition.run_ids)
    runs = [edition.run(name) for name in page]
    conditions = list(dict.fromkeys(key for run in runs for key in run.manifest.facts.conditions))
    signs = Landing.of_release(edition) if permit.is_public else None
    context |= {
        "landing": signs,
        "page": page,
        "conditions": conditions,
        "rows": [(run, [run.manifest.facts.conditions.get(k) for k in conditions]) for run in runs],
        "changes": changes_in(storage.archive(), release).sentences(),
        "attachments": attachments_of(edition.stored),
        "awaits_doi": permit.can_manage and not release.doi and bool(Registry.configured()),
    }
    response = render(request, "releases/release.html", context)
    if signs:
        response["Link"] = signs.header
    return response


@require_safe
def results(request: HttpRequest, campaign: str, number: int) -> HttpResponse:
    """A fragment, which the landing page loads after itself."""
    question = Edition.standing(request, campaign, number).question("results", QueryDict())
    found = question.order.fetch(RECORD, question.url)
    if isinstance(found, Job):
        return render(request, "explore/awaiting.html", {"job": found}, status=202)
    record = Record.model_validate_json(found)
    context = {
        "record": record,
        "tables": [table for table in record.tables if table.name.startswith("result-")],
        "figures": [f for f in figures_of(question, record) if f["name"].startswith("result-")],
        "json": question.url,
    }
    return render(request, "releases/results.html", context)
