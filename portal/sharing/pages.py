"""The sharing page, a campaign's audit trail, and where a secret link leads."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.formats import date_format
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from formats.findings import RefusalError
from portal import access, audit
from portal.access import Permit
from portal.actors import LINKS_IN_SESSION, actor_of
from portal.addresses import absolute
from portal.forms import show_refusal
from portal.models import Role, SecretLink
from portal.paging import page_of
from portal.sharing import grants, links
from portal.sharing.forms import LinkForm, RoleForm, VisibilityForm
from portal.sharing.visibility import set_visibility

_LATEST = 8


@require_safe
def show(request: HttpRequest, campaign: str) -> HttpResponse:
    return _page(request, _owned(request, campaign))


@require_safe
def trail(request: HttpRequest, campaign: str) -> HttpResponse:
    permit = _owned(request, campaign)
    page = page_of(request, audit.of_campaign(permit), 100)
    context = {"permit": permit, "tab": "Sharing", "page": page}
    return render(request, "portal/sharing/trail.html", context)


@require_POST
def change_visibility(request: HttpRequest, campaign: str) -> HttpResponse:
    permit, form = _owned(request, campaign), VisibilityForm(request.POST)
    if not _applied(form, partial(set_visibility, permit)):
        return _page(request, permit, visibility_form=form)
    return _done(request, campaign, f"The campaign is {form.cleaned_data['visibility']}.")


@require_POST
def set_role(request: HttpRequest, campaign: str) -> HttpResponse:
    permit, form = _owned(request, campaign), RoleForm(request.POST)
    if not _applied(form, partial(grants.set_role, permit)):
        return _page(request, permit, role_form=form)
    return _done(request, campaign, "{username} is now {role}.".format_map(form.cleaned_data))


@require_POST
def remove_role(request: HttpRequest, campaign: str, username: str) -> HttpResponse:
    permit = _owned(request, campaign)
    try:
        grants.remove_role(permit, username)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect("sharing", campaign)
    return _done(request, campaign, f"{username} has no role here any more.")


@never_cache
@require_POST
def create_link(request: HttpRequest, campaign: str) -> HttpResponse:
    """Answers with the page itself, since a redirect would have to store the secret."""
    permit, form = _owned(request, campaign), LinkForm(request.POST)
    if not form.is_valid():
        return _page(request, permit, link_form=form)
    link, secret = links.create(permit, **form.cleaned_data)
    label = f"The link for {link.label}. Copy it now: it cannot be shown again."
    return _page(
        request, permit, secret=absolute(request, links.path_of(secret)), secret_label=label
    )


@require_POST
def revoke_link(request: HttpRequest, campaign: str, link_id: int) -> HttpResponse:
    links.revoke(_owned(request, campaign), link_id)
    return _done(request, campaign, "The link is revoked.")


@never_cache
@require_safe
def follow_link(request: HttpRequest, secret: str) -> HttpResponse:
    """The session remembers the link, so that the secret leaves the address bar."""
    actor = actor_of(request)
    link = links.follow(actor, secret)
    if link not in actor.links:
        request.session.cycle_key()
        request.session[LINKS_IN_SESSION] = [each.pk for each in (*actor.links, link)]
        messages.success(request, _welcome(link))
    return redirect("explore:campaign", link.campaign)


def _welcome(link: SecretLink) -> str:
    return (
        f"Your link opens this campaign until {date_format(link.expires, 'j M Y, H:i')} UTC. Keep "
        "the link that you were sent: this page's address does not open it elsewhere."
    )


def _owned(request: HttpRequest, campaign: str) -> Permit:
    return access.permit(actor_of(request), campaign, Role.OWNER)


def _applied(form: Form, change: Callable[..., object]) -> bool:
    if form.is_valid():
        try:
            change(**form.cleaned_data)
        except RefusalError as refusal:
            show_refusal(form, refusal)
    return not form.errors


def _done(request: HttpRequest, campaign: str, message: str) -> HttpResponse:
    """An owner may just have given the campaign away."""
    messages.success(request, message)
    still_owns = access.role_in(actor_of(request), campaign) == Role.OWNER
    return redirect("sharing", campaign) if still_owns else redirect("home")


def _page(request: HttpRequest, permit: Permit, **shown: Any) -> HttpResponse:
    context = {
        "permit": permit,
        "tab": "Sharing",
        "grants": grants.of_campaign(permit),
        "acquaintances": grants.acquaintances(permit.actor),
        "links": links.of_campaign(permit),
        "entries": audit.of_campaign(permit)[:_LATEST],
        "visibility_form": VisibilityForm(initial=dict(permit.campaign.description)),
        "role_form": RoleForm(),
        "link_form": LinkForm(),
    }
    return render(request, "portal/sharing/sharing.html", context | shown)
