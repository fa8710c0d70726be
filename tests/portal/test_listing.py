import pytest

from archive.authorship import Authorship
from archive.campaigns import save_campaign
from formats.campaign import Campaign
from tests.portal.support.synthetic import PRIVATE


def publish(world, campaign, title):
    description = Campaign(id=campaign, title=title, visibility="public")
    save_campaign(world.archive, description, Authorship("tests"), previous=None)


@pytest.mark.parametrize(
    ("words", "found"),
    [
        ("KESTREL tank", [PRIVATE]),
        ("kestrel gannet", []),
        ("ØRESUND", ["o"]),
        ("%", []),
        ("\0k_strel", []),
    ],
)
def test_every_word_must_occur_in_any_case(world, words, found):
    publish(world, "o", "Øresund ferry")
    items = world.client("reader").get("/api/v1/campaigns", {"q": words}).json()["items"]
    assert [each["id"] for each in items] == found


def test_pages_hold_each_campaign_once(world):
    for number in range(26):
        publish(world, f"c{number}", "Paged")
    client, url, seen = world.client(), "/api/v1/campaigns?q=paged&page_size=10", []
    while url:
        page = client.get(url).json()
        seen += [each["id"] for each in page["items"]]
        url = page["next"]
    assert sorted(seen) == sorted(f"c{number}" for number in range(26))
    assert 'href="?q=paged&amp;page=2"' in client.get("/?q=paged").text
    assert "26–26 of 26" in client.get("/?q=paged&page=2").text
    assert client.get("/?page=nonsense").status_code == 200


def test_a_title_stays_text(world):
    publish(world, "x", "<script>alert(1)</script>")
    page = world.client().get("/", {"q": "<script>"}).text
    assert "&lt;script&gt;alert(1)" in page
    assert "<script>" not in page
