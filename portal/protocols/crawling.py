"""What search engines are told: the landing pages that are public, and what not to compute."""

from collections.abc import Iterator
from itertools import islice
from xml.etree.ElementTree import Element

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_safe

from portal import access
from portal.actors import Actor
from portal.addresses import absolute, site_of
from portal.protocols.markup import element, xml_response

_MOST_PAGES = 50_000
"""The protocol's limit for one file."""
_NOT_FOR_ROBOTS = ("/api/", "/dap/", "/jobs/", "/search/", "/campaigns/*/validation/")


@require_safe
def sitemap(request: HttpRequest) -> HttpResponse:
    pages = islice(_landing_pages(site_of(request)), _MOST_PAGES)
    namespace = "http://www.sitemaps.org/schemas/sitemap/0.9"
    return xml_response(element("urlset", *pages, xmlns=namespace))


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    rules = "".join(f"Disallow: {path}\n" for path in _NOT_FOR_ROBOTS)
    address = absolute(request, reverse("protocols:sitemap"))
    return HttpResponse(f"User-agent: *\n{rules}Sitemap: {address}\n", "text/plain")


def _landing_pages(site: str) -> Iterator[Element]:
    public = access.visible_campaigns(Actor()).order_by("-changed")
    columns = ("id", "changed", "public_from", "standing_releases")
    for campaign, changed, opened, releases in public.values_list(*columns):
        paths = [reverse("releases:release", args=[campaign, number]) for number in releases]
        day = max(changed.date(), opened).isoformat()
        for path in (reverse("explore:campaign", args=[campaign]), *paths):
            yield element("url", element("loc", site + path), element("lastmod", day))
