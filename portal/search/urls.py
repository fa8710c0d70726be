"""The search page."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from formats import units
from formats.findings import RefusalError
from portal.actors import actor_of
from portal.models import CampaignEntry, RunEntry
from portal.paging import page_of
from portal.search.finding import Search
from portal.search.query import FACETS, Filters

_CAMPAIGNS_A_PAGE = 10
_RUNS_OF_EACH = 4
_RUNS_A_PAGE = 50
_VALUES_IN_SIGHT = 5
_MOST_VALUES = 40


@dataclass(frozen=True)
class Hit:
    campaign: CampaignEntry
    count: int
    runs: list[RunEntry]

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(name for run in self.runs for name in run.facts.conditions))

    @property
    def rows(self) -> list[tuple[RunEntry, list[Any]]]:
        names = self.conditions
        return [(run, [run.facts.conditions.get(name) for name in names]) for run in self.runs]


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    """A few runs of each campaign; or, where one campaign is left, all of them."""
    actor = actor_of(request)
    try:
        search = Search(actor, Filters.read(request.GET))
    except RefusalError as refusal:
        context = _form(request, Search(actor, Filters())) | {"findings": refusal.findings}
        return render(request, "search/search.html", context, status=422)
    if len(search.campaigns) == 1:
        shown = page_of(request, search, _RUNS_A_PAGE)
        runs = {name: list(shown) for name in search.campaigns}
    else:
        shown = page_of(request, list(search.campaigns), _CAMPAIGNS_A_PAGE)
        runs = {name: list(search.runs_of(name)[:_RUNS_OF_EACH]) for name in shown}
    entries = CampaignEntry.objects.in_bulk(list(runs))
    context = _form(request, search) | {
        "findings": search.findings,
        "count": len(search),
        "campaigns": len(search.campaigns),
        "page": shown,
        "hits": [Hit(entries[name], search.campaigns[name], runs[name]) for name in runs],
    }
    return render(request, "search/search.html", context)


def _form(request: HttpRequest, search: Search) -> dict[str, Any]:
    typed = (request.GET.getlist(key) for key in ("condition", "min", "max", "unit"))
    rows = [row for row in zip_longest(*typed, fillvalue="") if any(row)]
    assumed = {each.condition: units.display(each.unit) for each in search.ranges}
    return {
        "ranges": [(*row[:3], row[3] or assumed.get(row[0], "")) for row in rows] + [("",) * 4],
        "conditions": {
            key: ", ".join(filter(None, map(units.display, stated)))
            for key, stated in search.conditions.items()
        },
        "in_use": len(rows) + sum(len(request.GET.getlist(name)) for name in FACETS),
        "facets": list(_facets(request, search)),
    }


def _facets(request: HttpRequest, search: Search) -> Iterator[dict[str, Any]]:
    for name, label in FACETS.items():
        chosen = request.GET.getlist(name)
        values = _chosen_first(search.facet(name), chosen)
        in_sight = max(_VALUES_IN_SIGHT, len(chosen))
        if values and (chosen or name != "campaign"):
            parts = {
                "first": values[:in_sight],
                "others": values[in_sight : in_sight + _MOST_VALUES],
            }
            yield {"name": name, "label": label, "chosen": chosen, **parts}


def _chosen_first(values: Iterable[tuple[str, int]], chosen: list[str]) -> list[tuple[str, int]]:
    return sorted(values, key=lambda pair: pair[0] not in chosen)


urlpatterns = [path("search/", page, name="search")]
