"""The form for a new campaign: empty, from a template, or after one that the user may read."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from archive.templates import method_of
from formats.campaign import Campaign
from formats.findings import RefusalError
from formats.templates import TEMPLATES
from formats.validation import validate
from formats.yaml_file import YamlFile
from portal import access
from portal.actors import Actor, actor_of
from portal.deposit.creating import create_campaign, method_of_copy
from portal.deposit.pages import page_or_form, zones
from portal.forms import show_refusal


class NewCampaignForm(forms.Form):
    title = forms.CharField(max_length=300)
    id = forms.CharField(
        max_length=64, help_text="A short name for addresses, such as hull-42. It cannot change."
    )
    source = forms.ChoiceField(
        label="Start from",
        required=False,
        help_text="A copy takes the facility, model, channels and equations, and no runs or files.",
    )
    facility = forms.CharField(required=False, help_text="The tank or basin.")
    timezone = forms.CharField(
        label="Time zone",
        required=False,
        help_text="Of the facility's clocks, such as Europe/Oslo.",
        widget=forms.TextInput({"list": "zones"}),
    )
    summary = forms.CharField(required=False, widget=forms.Textarea({"rows": 3}))

    def __init__(self, actor: Actor, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        visible = access.visible_campaigns(actor).order_by("-changed").values_list("id", "title")
        self.fields["source"].choices = [  # type: ignore[attr-defined]
            ("", "Nothing"),
            ("A template", [(f"template:{name}", title) for name, title in TEMPLATES.items()]),
            ("A copy of", [(f"copy:{name}", f"{name}: {title}") for name, title in visible]),
        ]


@page_or_form
def new_campaign(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    access.require_user(actor)
    initial = {"source": f"copy:{request.GET['copy']}"} if "copy" in request.GET else {}
    form = NewCampaignForm(actor, request.POST or None, initial=initial)
    if form.is_valid():
        try:
            created = create_campaign(actor, _description(actor, form.cleaned_data))
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, f"{created.id} is created. It is private, and yours.")
            if created.description.results:
                return redirect("deposit:edit", created.id, "results")
            return redirect("deposit:add-runs", created.id)
    context = {"form": form, "zones": zones()}
    return render(request, "deposit/new_campaign.html", context, status=422 if form.errors else 200)


def _description(actor: Actor, given: dict[str, str]) -> Campaign:
    kind, _, name = given["source"].partition(":")
    content: dict[str, Any] = {}
    if kind == "template":
        content = YamlFile.parse(method_of(name), name).content
    elif kind == "copy":
        content = method_of_copy(access.permit(actor, name).campaign.description)
    facility = {"name": given["facility"]} if given["facility"] else content.get("facility")
    if given["timezone"]:
        facility = (facility or {}) | {"timezone": given["timezone"]}
    own = {key: given[key] or None for key in ("id", "title", "summary")}
    places = {"name": "facility"}
    return validate(
        Campaign,
        content | own | {"facility": facility},
        lambda path: places.get(str(path[-1]), str(path[-1])),
    )
