"""The addresses of the account pages."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from portal.accounts import account_page as account
from portal.accounts import entry_pages as entry
from portal.accounts import people_page as people

_PERSON = "people/<username>"

urlpatterns = [
    path("sign-in/", entry.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("join/<secret>/", entry.join, name="join"),
    path("reset/", entry.forgotten, name="forgotten"),
    path("reset/<uidb64>/<token>/", entry.Reset.as_view(), name="reset"),
    path("account/", account.show, name="account"),
    path("account/profile/", account.change_profile, name="change-profile"),
    path("account/password/", account.change_password, name="change-password"),
    path("account/tokens/", account.create_token, name="create-token"),
    path("account/tokens/<int:token_id>/revoke/", account.revoke_token, name="revoke-token"),
    path("audit/", people.trail, name="site-audit"),
    path("invitations/", people.invite, name="invite"),
    path("invitations/<int:invitation_id>/revoke/", people.revoke_invitation, name="uninvite"),
    path("people/", people.show, name="people"),
    path(f"{_PERSON}/reset/", people.reset_link, name="reset-link"),
    path(f"{_PERSON}/close/", people.set_open, {"is_open": False}, name="close-account"),
    path(f"{_PERSON}/reopen/", people.set_open, {"is_open": True}, name="reopen-account"),
    path(f"{_PERSON}/promote/", people.set_administrator, {"is_administrator": True}, "promote"),
    path(f"{_PERSON}/demote/", people.set_administrator, {"is_administrator": False}, "demote"),
]
