"""The forms of the sharing page."""

from typing import Any

from django import forms

from portal.models import Role
from portal.sharing.links import DEFAULT_DAYS, MOST_DAYS


class VisibilityForm(forms.Form):
    visibility = forms.ChoiceField(
        label="Who can see it",
        widget=forms.RadioSelect,
        choices={
            "private": "Private: only those with a role or a link",
            "embargoed": "Embargoed: private until a date, then public",
            "public": "Public: anyone, without signing in",
        },
    )
    embargo_until = forms.DateField(
        label="Public from",
        required=False,
        widget=forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"}),
        help_text="For an embargo. It ends by itself at 00:00 UTC.",
    )
    reason = forms.CharField(max_length=500, required=False, help_text="Kept in the history.")

    def clean(self) -> dict[str, Any]:
        """The date of an embargo that is being lifted is still in its field."""
        if self.cleaned_data.get("visibility") != "embargoed":
            self.cleaned_data["embargo_until"] = None
        return self.cleaned_data


class RoleForm(forms.Form):
    username = forms.CharField(
        label="User name",
        max_length=64,
        widget=forms.TextInput(attrs={"list": "acquaintances", "autocomplete": "off"}),
    )
    role = forms.TypedChoiceField(choices=Role.choices, coerce=Role)


class LinkForm(forms.Form):
    label = forms.CharField(label="Whom it is for", max_length=100)
    days = forms.IntegerField(
        label="Days until it expires", min_value=1, max_value=MOST_DAYS, initial=DEFAULT_DAYS
    )
