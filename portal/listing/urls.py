"""The home page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe
from django.views.generic import RedirectView

from portal.actors import actor_of
from portal.listing.search import find_campaigns
from portal.paging import page_of


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    words = request.GET.get("q", "").strip()
    page = page_of(request, find_campaigns(actor_of(request), words))
    return render(request, "portal/home.html", {"page": page, "words": words})


urlpatterns = [
    path("", home, name="home"),
    path("campaigns/", require_safe(RedirectView.as_view(pattern_name="home", query_string=True))),
]
