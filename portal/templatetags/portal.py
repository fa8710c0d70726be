"""What every template may use."""

from datetime import date
from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse
from rich import filesize

from portal.access import Permit, is_public
from portal.field_names import with_field_names
from portal.models import Role

register = template.Library()

_TABS = (
    ("Overview", "explore:campaign", (), None),
    ("Results", "explore:results", (), None),
    ("Reports", "explore:reports", (), None),
    ("Releases", "releases:releases", (), None),
    ("Validation", "validation:form", (), None),
    ("History", "explore:history", (), None),
    ("Add runs", "deposit:add-runs", (), Role.EDITOR),
    ("Edit", "deposit:edit", ("description",), Role.EDITOR),
    ("Sharing", "sharing", (), Role.OWNER),
)


@register.filter
def on_page(message: object) -> str:
    return with_field_names(str(message))


@register.filter
def file_size(size: int) -> str:
    """In the decimal units that the commands print."""
    return filesize.decimal(size)


@register.simple_tag
def site_name() -> str:
    return settings.TANKBOOK.site_name


@register.inclusion_tag("portal/visibility.html")
def visibility_badge(campaign: Any) -> dict[str, Any]:
    """For a description or an entry of the index. An embargo that has ended shows as public."""
    public_from: date | None = campaign.public_from
    return {"is_public": is_public(public_from), "until": public_from}


@register.simple_tag
def campaign_tabs(permit: Permit) -> list[tuple[str, str]]:
    """The label and address of each tab that the visitor's role opens."""
    return [
        (label, reverse(name, args=[permit.id, *arguments]))
        for label, name, arguments, need in _TABS
        if need is None or (permit.role and permit.role.includes(need))
    ]
