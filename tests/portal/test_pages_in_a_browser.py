"""The project lead shares a campaign, the client reads it, and a colleague joins."""

import pytest
from playwright.sync_api import expect

from archive.archive import Archive
from tests.portal.support import synthetic
from tests.portal.support.browsing import PHONE, check_page
from tests.portal.support.people import PASSWORD

expect.set_options(timeout=30_000)


@pytest.fixture
def campaign(live, tmp_path):
    """Stored behind the running site's back, as by ``tankbook ingest``."""
    synthetic.store(Archive(live.home), tmp_path / "deposit", "for-a-client")
    return "for-a-client"


def test_a_client_reads_by_link_until_it_is_revoked(visit, campaign):
    lead = visit()
    lead.goto(f"/campaigns/{campaign}/")
    expect(lead.get_by_role("heading", name="Not found")).to_be_visible()
    check_page(lead)
    lead.get_by_role("main").get_by_role("link", name="Sign in").click()
    check_page(lead)
    lead.get_by_label("User name").fill("admin")
    lead.keyboard.press("Tab")
    lead.keyboard.type(PASSWORD)
    lead.keyboard.press("Enter")
    lead.get_by_role("link", name="Sharing").click()
    lead.get_by_label("Whom it is for").fill("The <yard>")
    lead.get_by_role("button", name="Create link").click()
    link = lead.get_by_label("The link for The <yard>. Copy").input_value()
    check_page(lead)

    client = visit(viewport=PHONE)
    client.goto(link)
    expect(client.get_by_role("heading", name=f"Synthetic {campaign}")).to_be_visible()
    expect(client.get_by_role("link", name="Sharing")).to_have_count(0)
    client.goto("/")
    assert synthetic.TITLES[synthetic.PRIVATE] not in client.content()
    check_page(client)

    lead.once("dialog", lambda dialog: dialog.accept())
    lead.get_by_role("button", name="Revoke the link").click()
    expect(lead.get_by_role("cell", name="Link opened")).to_be_visible()
    assert client.goto(f"/campaigns/{campaign}/").status == 404

    lead.get_by_label("Public: anyone").check()
    lead.once("dialog", lambda dialog: dialog.dismiss())
    lead.get_by_role("button", name="Save visibility").click()
    assert client.reload().status == 404


def test_an_invited_colleague_joins_and_makes_a_token(visit, live):
    admin = visit("admin")
    admin.goto("/people/")
    admin.get_by_role("button", name="Create invitation").click()
    link = admin.get_by_label("pass this link on").input_value()
    check_page(admin)

    colleague = visit()
    colleague.goto(link)
    check_page(colleague)
    colleague.get_by_label("User name").fill("colleague")
    colleague.get_by_label("Password", exact=True).fill(PASSWORD)
    colleague.get_by_label("Password again").fill(PASSWORD)
    colleague.get_by_role("button", name="Create account").click()
    colleague.get_by_role("link", name="colleague").click()
    colleague.get_by_label("What it is for").fill("Carriage PC")
    colleague.get_by_role("button", name="Create token").click()
    token = colleague.get_by_label("Your new token").input_value()
    check_page(colleague)
    account = live.get("/api/v1/account", headers={"Authorization": f"Bearer {token}"}).json()
    assert account["username"] == "colleague"
