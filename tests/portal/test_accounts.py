import re
from unittest import mock

import pytest
from django.db import connection
from django.utils import timezone

from portal.accounts import invitations
from portal.models import AuditEntry, Invitation, Tally, User
from tests.portal.support.people import PASSWORD
from tests.portal.support.synthetic import PRIVATE

NEW = "another synthetic one"
MAIL = {"url": "http://tank.example.org", "mail_url": "smtp://localhost"}


def sign_in(world, username, password, address="192.0.2.1", **more):
    form = {"username": username, "password": password, **more}
    return world.client().post("/sign-in/", form, REMOTE_ADDR=address)


def secret_in(response):
    assert "no-store" in response["Cache-Control"]
    return re.search(r'id="secret"[^>]* value="([^"]+)"', response.text)[1]


def join(world, link, username="new", password=NEW):
    form = {"username": username, "password1": password, "password2": password}
    return world.client().post(link, form)


def reset(world, link):
    client = world.client()
    address = client.get(link).get("Location", link)
    return client.post(address, {"new_password1": NEW, "new_password2": NEW})


def bearing(world, secret):
    return world.client(headers={"Authorization": f"Bearer {secret}"})


def database_text():
    with connection.cursor() as cursor:
        tables = connection.introspection.table_names()
        return str([cursor.execute(f'SELECT * FROM "{t}"').fetchall() for t in tables])


def test_signing_in_ignores_the_names_case_and_stays_on_the_site(world):
    assert sign_in(world, "READER", PASSWORD, next="/account/").url == "/account/"
    assert sign_in(world, "reader", PASSWORD, next="https://other.example.org/").url == "/"


@pytest.mark.parametrize("username", ["reader", "nobody"])
def test_the_sixth_guess_is_refused_whether_or_not_the_account_exists(world, username):
    assert [sign_in(world, username, "wrong").status_code for _ in range(5)] == [200] * 5
    response = sign_in(world, username.upper(), PASSWORD)
    assert response.status_code == 429
    assert "Try again in 15 minutes" in response.text


def test_a_strangers_guesses_lock_nobody_out_and_the_limit_ends(world):
    for _ in range(60):
        sign_in(world, "reader", "wrong")
    assert sign_in(world, "reader", PASSWORD, "192.0.2.2").status_code == 302
    Tally.objects.update(expires=timezone.now())
    assert {sign_in(world, "reader", PASSWORD).status_code for _ in range(7)} == {302}


def test_guesses_spread_over_addresses_or_accounts_are_limited_too(world):
    for number in range(50):
        sign_in(world, "reader", "wrong", f"198.51.100.{number}")
        sign_in(world, f"nobody{number}", "wrong")
    assert sign_in(world, "reader", PASSWORD, "192.0.2.2").status_code == 429
    assert sign_in(world, "editor", PASSWORD).status_code == 429


def test_an_invitation_makes_one_account_without_any_mail(world):
    response = world.client("admin").post("/invitations/", {"email": "new@example.org"})
    link = secret_in(response)
    assert "No mail was sent" in response.text
    assert link.split("/")[-2] not in database_text()
    assert "too short" in join(world, link, password="short").text
    assert "name is taken" in join(world, link, "READER").text
    assert join(world, link).status_code == 302
    assert not User.objects.get(username="new").is_staff
    assert join(world, link, "second").status_code == 404


@pytest.mark.parametrize(
    "end",
    [
        lambda: Invitation.objects.update(expires=timezone.now()),
        lambda: User.objects.filter(username="admin").update(is_active=False),
    ],
)
def test_an_invitation_ends_with_its_time_or_its_author(world, end):
    link = invitations.invite(world.actor("admin"), "", administrator=True)
    end()
    assert join(world, link).status_code == 404


def test_the_first_administrators_link_works_only_while_there_is_none(world):
    assert invitations.invite_first_administrator() is None
    User.objects.update(is_staff=False)
    earlier, link = (invitations.invite_first_administrator() for _ in range(2))
    assert world.client().get(earlier).status_code == 404
    assert world.client().get(link).status_code == 200
    User.objects.filter(username="admin").update(is_staff=True)
    assert join(world, link).status_code == 404


def test_an_invitation_is_mailed_and_survives_a_failing_mail_server(world, mailoutbox):
    world.configure(**MAIL)
    admin = world.client("admin")
    link = secret_in(admin.post("/invitations/", {"email": "new@example.org"}))
    assert link.startswith("http://tank.example.org/join/")
    assert link in mailoutbox[0].body
    with mock.patch("portal.accounts.mail.send_mail", side_effect=ConnectionRefusedError):
        assert "No mail was sent" in admin.post("/invitations/", {"email": "b@example.org"}).text


def test_an_administrators_reset_link_works_once_and_ends_sessions_and_throttling(world):
    session = world.client("reader")
    for _ in range(5):
        sign_in(world, "reader", "wrong")
    link = secret_in(world.client("admin").post("/people/reader/reset/"))
    assert reset(world, link).status_code == 302
    assert "used or has expired" in reset(world, link).text
    assert session.get("/account/").status_code == 302
    assert sign_in(world, "reader", NEW).status_code == 302


def test_a_reset_by_mail_does_not_tell_who_has_an_account(world, mailoutbox):
    assert "sends no mail" in world.client().get("/reset/").text
    world.configure(**MAIL)
    known, unknown = (
        world.client().post("/reset/", {"email": email}, follow=True)
        for email in ("Reader@example.org", "nobody@example.org")
    )
    assert all("a link is on its way" in response.text for response in (known, unknown))
    world.run_jobs()
    (message,) = mailoutbox
    assert message.to == ["reader@example.org"]
    assert reset(world, re.search(r"http://tank.example.org(\S+)", message.body)[1]).url
    again = [world.client().post("/reset/", {"email": "reader@example.org"}) for _ in range(3)]
    assert [response.status_code for response in again] == [302, 302, 429]


def test_changing_the_password_or_address_needs_the_password(world):
    client, other = world.client("reader"), world.client("reader")
    form = {"email": "x@example.org", "new_password1": NEW, "new_password2": NEW}
    for page in ("/account/profile/", "/account/password/"):
        assert "not your password" in client.post(page, form | {"current_password": "x"}).text
        assert client.post(page, form | {"current_password": PASSWORD}).status_code == 302
    user = User.objects.get(username="reader")
    assert (user.email, user.check_password(NEW)) == ("x@example.org", True)
    assert [each.get("/account/").status_code for each in (client, other)] == [200, 302]


def test_a_token_is_stored_hashed_works_in_the_api_alone_and_can_be_revoked(world):
    browser = world.client("owner")
    secret = secret_in(browser.post("/account/tokens/", {"name": "Carriage PC"}))
    script = bearing(world, secret)
    assert secret not in database_text() + browser.get("/account/").text
    assert script.get("/api/v1/account").json()["username"] == "owner"
    assert script.get("/account/").status_code == 302
    token = world.users["owner"].tokens.get(name="Carriage PC")
    assert token.last_used == timezone.now().date()
    browser.post(f"/account/tokens/{token.pk}/revoke/")
    assert script.get("/api/v1/campaigns").status_code == 401


def test_a_read_only_token_changes_nothing(world):
    response = world.client("owner").post("/account/tokens/", {"name": "a", "read_only": "on"})
    script = bearing(world, secret_in(response))
    assert script.get(f"/api/v1/campaigns/{PRIVATE}/sharing").status_code == 200
    assert script.delete(f"/api/v1/campaigns/{PRIVATE}/roles/reader").status_code == 403


def test_closing_an_account_stops_its_password_sessions_and_tokens(world):
    session, admin = world.client("owner"), world.client("admin")
    admin.post("/people/owner/close/")
    assert session.get("/account/").status_code == 302
    assert world.script("owner").get("/api/v1/account").status_code == 401
    assert sign_in(world, "owner", PASSWORD).status_code == 200
    assert str(AuditEntry.objects.get()) == "admin: account-closed owner"
    admin.post("/people/owner/reopen/")
    assert sign_in(world, "owner", PASSWORD).status_code == 302


@pytest.mark.parametrize("action", ["close", "demote"])
def test_an_administrator_cannot_lock_themselves_out(world, action):
    assert world.client("admin").post(f"/people/admin/{action}/").status_code == 422
