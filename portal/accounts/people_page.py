"""The administrators' pages: accounts, invitations, and the whole audit trail."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from portal import access, audit
from portal.accounts import invitations, mail, resets, users
from portal.accounts.forms import InvitationForm
from portal.actors import actor_of
from portal.addresses import absolute
from portal.paging import page_of


@require_safe
def show(request: HttpRequest) -> HttpResponse:
    return _page(request)


@require_safe
def trail(request: HttpRequest) -> HttpResponse:
    page = page_of(request, audit.of_site(actor_of(request)), 100)
    return render(request, "portal/accounts/trail.html", {"page": page})


@never_cache
@require_POST
def invite(request: HttpRequest) -> HttpResponse:
    actor, form = actor_of(request), InvitationForm(request.POST)
    if not form.is_valid():
        return _page(request, form=form)
    link = absolute(request, invitations.invite(actor, **form.cleaned_data))
    email = form.cleaned_data["email"]
    terms = f"works once, for {invitations.VALID_DAYS} days"
    body = f"{actor.user} invites you to create an account. The link {terms}."
    if mail.send(email, "your invitation", body, link):
        label = f"This link was mailed to {email}. It {terms}."
    else:
        label = f"No mail was sent: pass this link on yourself. It {terms}."
    return _page(request, secret=link, secret_label=label)


@require_POST
def revoke_invitation(request: HttpRequest, invitation_id: int) -> HttpResponse:
    invitations.revoke(actor_of(request), invitation_id)
    messages.success(request, "The invitation is revoked.")
    return redirect("people")


@never_cache
@require_POST
def reset_link(request: HttpRequest, username: str) -> HttpResponse:
    link = absolute(request, resets.link_for(actor_of(request), username))
    label = f"Pass this link to {username}, to choose a new password. It works once, for a day."
    return _page(request, secret=link, secret_label=label)


@require_POST
def set_open(request: HttpRequest, username: str, is_open: bool) -> HttpResponse:
    users.set_open(actor_of(request), username, is_open=is_open)
    messages.success(request, f"The account {username} is {'open' if is_open else 'closed'}.")
    return redirect("people")


@require_POST
def set_administrator(request: HttpRequest, username: str, is_administrator: bool) -> HttpResponse:
    users.set_administrator(actor_of(request), username, is_administrator=is_administrator)
    status = "an administrator" if is_administrator else "no longer an administrator"
    messages.success(request, f"{username} is {status}.")
    return redirect("people")


def _page(request: HttpRequest, **shown: Any) -> HttpResponse:
    access.require_administrator(actor_of(request))
    context = {
        "people": users.everyone(),
        "invitations": invitations.pending(),
        "form": InvitationForm(),
    }
    return render(request, "portal/accounts/people.html", context | shown)
