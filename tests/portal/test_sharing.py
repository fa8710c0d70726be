import pytest
from django.utils import timezone

from portal import access, audit
from portal.actors import Actor
from portal.models import AuditEntry, Grant, SecretLink
from portal.sharing import grants
from tests.portal.support.synthetic import EMBARGOED, PRIVATE, PUBLIC

API = f"/api/v1/campaigns/{PRIVATE}"
PAGE = f"/campaigns/{PRIVATE}/sharing"
JSON = {"content_type": "application/json"}


def listed(client):
    return {each["id"] for each in client.get("/api/v1/campaigns").json().get("items", ())}


def trail(world):
    entries = world.script("owner").get(f"{API}/audit").json()["items"]
    return [(entry["who"], entry["action"], entry["detail"]) for entry in reversed(entries)]


def test_a_role_opens_a_campaign_and_its_removal_closes_it(world):
    owner, outsider = world.script("owner"), world.client("outsider")
    owner.put(f"{API}/roles/OUTSIDER", {"role": "reader"}, **JSON)
    assert listed(outsider) == {PRIVATE, PUBLIC}
    owner.delete(f"{API}/roles/outsider")
    assert listed(outsider) == {PUBLIC}
    assert trail(world) == [
        ("owner", "role-granted", "outsider is reader"),
        ("owner", "role-removed", "outsider was reader"),
    ]


def test_the_last_owner_stays_until_there_is_another(world):
    owner = world.client("owner")
    assert "at least one owner" in owner.post(f"{PAGE}/roles/owner/remove/", follow=True).text
    assert owner.put(f"{API}/roles/owner", {"role": "editor"}, **JSON).status_code == 422
    owner.put(f"{API}/roles/editor", {"role": "owner"}, **JSON)
    assert owner.post(f"{PAGE}/roles/owner/remove/").url == "/"
    assert Grant.objects.get(campaign=PRIVATE, role="owner").user.username == "editor"


def test_an_unknown_account_is_refused_in_place(world):
    page = world.client("owner").post(f"{PAGE}/roles/", {"username": "nobody", "role": "reader"})
    assert "There is no account" in page.context["role_form"].errors["username"][0]


def test_strangers_are_not_suggested(world):
    names = {user.username for user in grants.acquaintances(world.actor("owner"))}
    assert names == {"reader", "editor", "owner"}


def test_visibility_is_a_version_in_the_archive(world):
    change = {"visibility": "public", "reason": "The client agreed"}
    for _ in range(2):
        assert world.script("owner").put(f"{API}/visibility", change, **JSON).status_code == 200
    stored = world.archive.campaign(PRIVATE)
    assert (stored.version, stored.description.visibility) == (2, "public")
    assert (stored.change.who, stored.change.why) == ("owner", "Made public: The client agreed")
    assert listed(world.client()) == {PRIVATE, PUBLIC}
    assert trail(world) == [("owner", "visibility-changed", "public: The client agreed")]


@pytest.mark.parametrize(
    ("visibility", "until"),
    [("embargoed", None), ("embargoed", "2020-01-01"), ("public", "2999-01-01"), ("open", None)],
)
def test_a_doubtful_visibility_publishes_nothing(world, visibility, until):
    change = {"visibility": visibility, "embargo_until": until}
    assert world.script("owner").put(f"{API}/visibility", change, **JSON).status_code == 422
    assert world.archive.campaign(PRIVATE).version == 1


def test_the_form_drops_the_date_of_an_embargo_that_it_ends(world):
    form = {"visibility": "private", "embargo_until": "2999-01-01"}
    world.client("owner").post(f"/campaigns/{EMBARGOED}/sharing/visibility/", form)
    assert world.archive.campaign(EMBARGOED).description.public_from is None


@pytest.mark.parametrize("end", ["revoked", "expired"])
def test_a_link_opens_one_campaign_until_it_ends(world, end):
    owner = world.script("owner")
    link = owner.post(f"{API}/links", {"label": "Yard", "days": 7}, **JSON).json()
    browser, script = world.client(), world.client(HTTP_AUTHORIZATION=f"Bearer {link['token']}")
    assert browser.get(link["url"]).url == f"/campaigns/{PRIVATE}/"
    assert "Your link opens this campaign until" in browser.get("/").text
    assert listed(browser) == listed(script) == {PRIVATE, PUBLIC}
    assert link["token"] not in str(SecretLink.objects.values()) + owner.get(f"{API}/sharing").text
    if end == "revoked":
        owner.delete(f"{API}/links/{link['id']}")
    else:
        SecretLink.objects.filter(pk=link["id"]).update(expires=timezone.now())
    assert listed(browser) == {PUBLIC}
    assert "open that link again" in browser.get(f"/campaigns/{PRIVATE}/").text
    assert script.get("/api/v1/campaigns").status_code == 401
    assert world.client().get(link["url"]).status_code == 404
    assert owner.get(f"{API}/sharing").json()["links"][0]["state"] == end
    assert ('link "Yard"', "link-opened", "Yard") in trail(world)


def test_an_owner_cannot_revoke_another_campaigns_link(world):
    other = SecretLink.objects.get(campaign=EMBARGOED)
    assert world.script("owner").delete(f"{API}/links/{other.pk}").status_code == 404


def test_only_downloads_of_what_is_not_public_are_recorded(world):
    holder = Actor(links=tuple(SecretLink.objects.all()), address="192.0.2.1")
    for campaign in (PRIVATE, PUBLIC):
        audit.download(access.permit(holder, campaign), "r1.nc")
    entry = AuditEntry.objects.get()
    assert (entry.campaign, entry.who, entry.address) == (PRIVATE, 'link "Client"', "192.0.2.1")
