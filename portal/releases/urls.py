"""The addresses of the pages of releases."""

from django.urls import path

from portal.releases import pages

app_name = "releases"

_RELEASES = "campaigns/<campaign>/releases/"

urlpatterns = [
    path(_RELEASES, pages.listing, name="releases"),
    path(f"{_RELEASES}new/", pages.make, name="new"),
    path(f"{_RELEASES}<int:number>/", pages.landing, name="release"),
    path(f"{_RELEASES}<int:number>/results/", pages.results, name="results"),
    path(f"{_RELEASES}<int:number>/withdraw/", pages.withdraw, name="withdraw"),
]
