"""The ways in: signing in, joining by invitation, and replacing a forgotten password."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.views import LoginView, PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from portal import audit
from portal.accounts import invitations, mail, resets
from portal.accounts.forms import ForgottenForm, JoinForm, ResetForm, SignInForm
from portal.actors import Actor, actor_of, address_of
from portal.forms import posted


class SignIn(LoginView):
    form_class = SignInForm
    template_name = "portal/accounts/sign_in.html"

    def form_valid(self, form: Any) -> HttpResponse:
        audit.record(Actor(form.get_user(), address=address_of(self.request)), "signed-in")
        return super().form_valid(form)

    def form_invalid(self, form: Any) -> HttpResponse:
        response = super().form_invalid(form)
        if form.refusal:
            response.status_code = 429
            response["Retry-After"] = form.refusal.retry_seconds
        return response


class Reset(PasswordResetConfirmView):
    form_class = ResetForm
    template_name = "portal/accounts/reset.html"
    success_url = reverse_lazy("sign-in")

    def form_valid(self, form: Any) -> HttpResponse:
        audit.record(Actor(form.user, address=address_of(self.request)), "password-reset")
        messages.success(self.request, "Your password is set. Sign in with it.")
        return super().form_valid(form)


@never_cache
@require_http_methods(["GET", "POST"])
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = invitations.find(secret)
    form = JoinForm(posted(request), initial={"email": invitation.email})
    if form.is_valid():
        user = form.save(commit=False)
        invitations.accept(invitation, user, address_of(request))
        login(request, user)
        return redirect("home")
    return render(request, "portal/accounts/join.html", {"form": form, "invitation": invitation})


@require_http_methods(["GET", "POST"])
def forgotten(request: HttpRequest) -> HttpResponse:
    form = ForgottenForm(posted(request)) if mail.is_set_up() else None
    if form and form.is_valid():
        resets.request_by_mail(actor_of(request), form.cleaned_data["email"])
        messages.success(request, "If an account has that address, a link is on its way to it.")
        return redirect("sign-in")
    return render(request, "portal/accounts/forgotten.html", {"form": form})
