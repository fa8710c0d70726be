"""The administrators' page on audits and copies."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_POST, require_safe

from portal.accounts import mail
from portal.actors import actor_of
from portal.preservation import audits
from portal.preservation.status import status_for


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    context = {"status": status_for(actor_of(request)), "has_mail": mail.is_set_up()}
    return render(request, "portal/preservation.html", context)


@require_POST
def begin_audit(request: HttpRequest) -> HttpResponse:
    audits.audit_everything(actor_of(request))
    return redirect("preservation")


urlpatterns = [
    path("preservation/", page, name="preservation"),
    path("preservation/audits/", begin_audit, name="begin-audit"),
]
