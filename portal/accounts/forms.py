"""The forms of the account pages."""

from typing import Any

from django import forms
from django.contrib.auth import forms as auth
from django.views.decorators.debug import sensitive_variables

from portal.accounts.guessing import counted_guess
from portal.actors import Actor, address_of
from portal.models import User
from portal.refusals import TooOftenError

_PASSWORD_HELP = "Ten characters or more, and not a common password."


class SignInForm(auth.AuthenticationForm):
    error_messages = {"invalid_login": "The user name or the password is wrong."}
    refusal: TooOftenError | None = None

    @sensitive_variables()
    def clean(self) -> dict[str, Any]:
        if self.errors or self.request is None:
            return self.cleaned_data
        try:
            with counted_guess(self.cleaned_data["username"], address_of(self.request)):
                return super().clean()
        except TooOftenError as refusal:
            self.refusal = refusal
            raise forms.ValidationError(str(refusal)) from None


class _NewPassword(forms.BaseForm):
    """Django's two fields for a new password, with shorter words."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        first, second = (f for name, f in self.fields.items() if name.endswith(("1", "2")))
        first.help_text = _PASSWORD_HELP
        second.label, second.help_text = f"{first.label} again", ""


class JoinForm(_NewPassword, auth.BaseUserCreationForm):  # type: ignore[type-arg]
    class Meta:
        model = User
        fields = ("username", "name", "email")
        help_texts = {
            "username": "Colleagues share campaigns with you by this name.",
            "name": "The archive's history shows it beside your changes.",
            "email": "Optional. Used only to reset your password.",
        }


class ResetForm(_NewPassword, auth.SetPasswordForm):  # type: ignore[type-arg]
    pass


class _Confirmed(forms.Form):
    """Asks for the password, so that an unattended browser cannot take the account over."""

    current_password = forms.CharField(
        strip=False, widget=forms.PasswordInput(attrs={"autocomplete": "current-password"})
    )
    actor: Actor

    def clean_current_password(self) -> None:
        user = self.actor.user
        try:
            with counted_guess(user.username if user else "", self.actor.address):
                if not (user and user.check_password(self.cleaned_data["current_password"])):
                    raise forms.ValidationError("That is not your password.")
        except TooOftenError as refusal:
            raise forms.ValidationError(str(refusal)) from None


class PasswordForm(ResetForm, _Confirmed):
    field_order = ["current_password"]

    def __init__(self, actor: Actor, data: Any = None) -> None:
        super().__init__(actor.user, data)
        self.actor = actor


class ProfileForm(_Confirmed):
    name = forms.CharField(label="Full name", max_length=150, required=False)
    email = forms.EmailField(label="Email address", max_length=254, required=False)

    field_order = ["name", "email"]

    def __init__(self, actor: Actor, data: Any = None) -> None:
        initial = {key: getattr(actor.user, key) for key in ("name", "email")}
        super().__init__(data, initial=initial, auto_id="profile_%s")
        self.actor = actor


class ForgottenForm(forms.Form):
    email = forms.EmailField(label="Email address", max_length=254)


class TokenForm(forms.Form):
    name = forms.CharField(label="What it is for", max_length=100, help_text="Such as Carriage PC.")
    read_only = forms.BooleanField(label="It may only read", required=False)


class InvitationForm(forms.Form):
    email = forms.EmailField(label="Email address", max_length=254, required=False)
    administrator = forms.BooleanField(
        label="As an administrator, who sees every campaign", required=False
    )
