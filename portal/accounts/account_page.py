"""One's own account: name, password and API tokens."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from portal import access, audit
from portal.accounts import tokens
from portal.accounts.forms import PasswordForm, ProfileForm, TokenForm
from portal.actors import actor_of
from portal.addresses import absolute


@require_safe
def show(request: HttpRequest) -> HttpResponse:
    return _page(request)


@require_POST
def change_profile(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    user = access.require_user(actor)
    form = ProfileForm(actor, request.POST)
    if not form.is_valid():
        return _page(request, profile_form=form)
    user.name, user.email = form.cleaned_data["name"], form.cleaned_data["email"]
    user.save(update_fields=["name", "email"])
    audit.record(actor, "profile-changed", detail=user.email)
    messages.success(request, "Your details are saved.")
    return redirect("account")


@require_POST
def change_password(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    access.require_user(actor)
    form = PasswordForm(actor, request.POST)
    if not form.is_valid():
        return _page(request, password_form=form)
    update_session_auth_hash(request, form.save())
    audit.record(actor, "password-changed")
    messages.success(request, "Your password is changed, and your other sessions are ended.")
    return redirect("account")


@never_cache
@require_POST
def create_token(request: HttpRequest) -> HttpResponse:
    """Answers with the page itself, since a redirect would have to store the secret."""
    form = TokenForm(request.POST)
    if not form.is_valid():
        return _page(request, token_form=form)
    return _page(request, secret=tokens.create(actor_of(request), **form.cleaned_data))


@require_POST
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    tokens.revoke(actor_of(request), token_id)
    messages.success(request, "The token is revoked.")
    return redirect("account")


def _page(request: HttpRequest, **shown: Any) -> HttpResponse:
    actor = actor_of(request)
    context = {
        "tokens": access.require_user(actor).tokens.order_by("created"),
        "profile_form": ProfileForm(actor),
        "password_form": PasswordForm(actor),
        "token_form": TokenForm(),
        "campaigns_url": absolute(request, reverse("api:campaigns")),
    }
    return render(request, "portal/accounts/account.html", context | shown)
