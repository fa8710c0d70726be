"""Every address of the site."""

from django.urls import include, path

from portal import health
from portal.api import api

urlpatterns = [
    path("", include("portal.listing.urls")),
    path("", include("portal.accounts.urls")),
    path("", include("portal.sharing.urls")),
    path("", include("portal.jobs.urls")),
    path("", include("portal.deposit.urls")),
    path("", include("portal.explore.urls")),
    path("", include("portal.preservation.urls")),
    path("", include("portal.search.urls")),
    path("", include("portal.releases.urls")),
    path("", include("portal.validation.urls")),
    path("", include("portal.protocols.urls")),
    path("api/v1/", api.urls),
    path("healthz", health.check, name="health"),
]

handler400 = "portal.errors.bad_request"
handler404 = "portal.errors.not_found"
handler500 = "portal.errors.server_error"
