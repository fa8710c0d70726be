"""Signing in, one's own account, and the administrators' pages."""

from portal.accounts import invitations, resets
from portal.models import Invitation
from tests.portal.support.people import PASSWORD
from tests.portal.support.table import Row

NEW = {"new_password1": "another synthetic one", "new_password2": "another synthetic one"}


def invitation(world, campaign):
    path = invitations.invite(world.actor("admin"), "", administrator=False)
    return {"secret": path.split("/")[2], "id": Invitation.objects.get().pk}


def reset_link(world, campaign):
    _, _, account, token, _ = resets.link_for(world.actor("admin"), "reader").split("/")
    return {"account": account, "token": token}


def editors_token(world, campaign):
    return {"id": world.users["editor"].tokens.get().pk}


ROWS = [
    Row("GET", "/sign-in/", "anyone"),
    Row("POST", "/sign-in/", "anyone", 302, data={"username": "reader", "password": PASSWORD}),
    Row("POST", "/sign-out/", "anyone", 302),
    Row("GET", "/join/{secret}/", "anyone", prepare=invitation),
    Row("POST", "/join/made-up/", "anyone", 404),
    Row("GET", "/reset/", "anyone"),
    Row("POST", "/reset/", "anyone", data={"email": "reader@example.org"}),
    Row("POST", "/reset/MQ/made-up/", "anyone", data=NEW),
    Row("GET", "/reset/{account}/{token}/", "anyone", 302, prepare=reset_link),
    Row("GET", "/account/", "account"),
    Row("POST", "/account/profile/", "account", 302, data={"current_password": PASSWORD}),
    Row("POST", "/account/password/", "account", 302, data={"current_password": PASSWORD, **NEW}),
    Row("POST", "/account/tokens/", "account", data={"name": "Carriage PC"}),
    Row("POST", "/account/tokens/{id}/revoke/", "self", 302, prepare=editors_token),
    Row("GET", "/api/v1/account", "account"),
    Row("GET", "/api/v1/audit", "admin"),
    Row("GET", "/audit/", "admin"),
    Row("GET", "/people/", "admin"),
    Row("POST", "/invitations/", "admin"),
    Row("POST", "/invitations/", "admin", data={"email": "not an address"}),
    Row("POST", "/invitations/{id}/revoke/", "admin", 302, prepare=invitation),
    Row("POST", "/people/reader/reset/", "admin"),
    *(
        Row("POST", f"/people/reader/{action}/", "admin", 302)
        for action in ("close", "reopen", "promote", "demote")
    ),
]
