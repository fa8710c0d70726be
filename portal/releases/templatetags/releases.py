"""What releases add to the pages of campaigns and runs."""

from typing import Any

from django import template
from django.http import HttpRequest

from archive.releases.records import Release, releases_of
from archive.stored import StoredRun
from portal.access import Permit
from portal.addresses import site_of
from portal.releases.editions import Edition
from portal.releases.landing import Landing
from portal.releases.snippets import snippets

register = template.Library()


@register.inclusion_tag("releases/landing.html")
def campaign_landing(request: HttpRequest, permit: Permit) -> dict[str, Any]:
    if not permit.is_public:
        return {}
    about, site = permit.campaign.description, site_of(request)
    return {"landing": Landing.of_campaign(about, site, _standing(permit))}


@register.inclusion_tag("releases/newest.html")
def newest_release(request: HttpRequest, permit: Permit) -> dict[str, Any]:
    standing = _standing(permit)
    return {"edition": Edition(permit, standing[-1], site_of(request)) if standing else None}


@register.inclusion_tag("releases/snippets.html")
def lines_to_paste(request: HttpRequest, permit: Permit, run: StoredRun) -> dict[str, Any]:
    lines = snippets(run, site_of(request), is_public=permit.is_public)
    return {"snippets": lines, "is_public": permit.is_public}


def _standing(permit: Permit) -> list[Release]:
    return [release for release in releases_of(permit.campaign) if not release.withdrawal]
