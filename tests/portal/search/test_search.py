import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from archive.authorship import Authorship
from archive.runs import withdraw_run
from portal import index
from tests.portal.explore.editing import describe, revise, store_records
from tests.portal.support.publishing import clock_at
from tests.portal.support.synthetic import EMBARGOED, PRIVATE, PUBLIC

LOG = """\
file,run,process,start,Speed [kn],heading [deg],rotation [rpm],water [degC],load
a.csv,k2,Seakeeping,2019,2,180,60,10,ballast
a.csv,k3,Seakeeping,2019,3,90,120,20,laden
a.csv,k9,Resistance,2021,9,180,,,laden
"""


@pytest.fixture
def boat(world, tmp_path):
    """A second public campaign, whose speeds are in knots."""
    columns = {"time [s]": [0, 1, 2], "heave [m]": [0.1, 0.3, 0.2]}
    store_records(world, tmp_path / "boat", "boat", {"a.csv": columns}, LOG)


def search(world, query="", role="anonymous"):
    return world.client(role).get(f"/api/v1/search?{query}").json()


def found(world, query, role="anonymous"):
    answer = search(world, query, role)
    assert answer["count"] == len(answer["items"])
    return " ".join(sorted(run["id"] for run in answer["items"]))


def facet(answer, name):
    return {each["value"]: each["count"] for each in answer["facets"][name]}


def test_two_to_three_knots_finds_a_run_at_1_2_metres_a_second(world):
    revise(world, PUBLIC, "r2", conditions={"speed": {"value": 1.2, "units": "m s-1"}})
    assert found(world, "condition=speed&min=2&max=3&unit=knots") == "r2"


def test_ranges_hold_across_units_and_include_their_ends(world, boat):
    cases = {
        "speed&min=1&max=1.6&unit=m/s": "k2 k3 r1 r2",
        "speed&min=3.6&max=3.6&unit=km/h": "r1 r2",
        "SPEED&min=3&unit=knots": "k3 k9 r3",
        "heading&min=3&max=3.2&unit=rad": "k2 k9",
        "rotation&min=6&max=7&unit=rad/s": "k2",
        "water&min=290&unit=K": "k3",
        "water": "k2 k3",
        "speed&min=&max=4&unit=kn&condition=heading&min=100&max=&unit=": "k2",
        "speed&min=2.5&unit=kn&q=laden&year=2019": "k3",
    }
    assert {query: found(world, f"condition={query}") for query in cases} == cases


def test_words_are_found_in_the_campaign_its_channels_and_each_run(world, boat):
    describe(world, "boat", title="Blåvand's ferry")
    cases = {
        "GANNET hulls": "r1 r2 r3",
        "gannet checked": "r1",
        "blavand heav": "k2 k3 k9",
        "seakeeping laden": "k3",
        "gannet heave": "",
        "records": "",
        "k9 \" * NEAR( ' :* %00": "",
        '"k9"* -%00': "k9",
    }
    assert {words: found(world, f"q={words}") for words in cases} == cases


def test_a_word_may_be_one_campaigns_and_another_runs_own(world, boat):
    describe(world, PUBLIC, title="Laden barge")
    cases = {
        "laden": "k3 k9 r1 r2 r3",
        "laden k3": "k3",
        "laden checked": "r1",
        "laden heave": "k3 k9",
        "laden ballast": "",
        "laden&condition=speed&min=1.1&max=3&unit=m/s": "k3 r3",
        "laden&condition=speed&min=1&unit=kn&condition=heading&min=100&unit=deg": "k9",
    }
    assert {words: found(world, f"q={words}") for words in cases} == cases


def test_a_facet_is_counted_under_the_other_filters(world, boat):
    answer = search(world, "process=Resistance")
    assert facet(answer, "process") == {"Resistance": 4, "Seakeeping": 2}
    assert facet(answer, "year") == {"2025": 3, "2021": 1}
    assert facet(answer, "quantity") == {"Drag": 3, "Wave": 3, "Heave": 1}
    assert facet(search(world, "condition=speed&min=3&unit=kn"), "license") == {"CC0-1.0": 1}
    assert found(world, "year=2021&year=2025&quantity=Heave") == "k9"


def test_pages_hold_each_run_once(world, boat):
    client, url, seen = world.client("reader"), "/api/v1/search?page_size=5", []
    while url:
        page = client.get(url).json()
        seen += [(run["campaign"], run["id"]) for run in page["items"]]
        url = page["next"]
    assert len(seen) == len(set(seen)) == 12


def test_what_is_hidden_changes_no_answer(world):
    queries = (
        "",
        "q=kestrel",
        "q=secret",
        "condition=draught&min=0",
        "condition=speed&unit=kg&min=1",
    )
    before = [search(world, query) for query in queries]
    secret = {"draught": {"value": 1, "units": "m"}, "speed": {"value": 1, "units": "kg"}}
    for campaign in (PRIVATE, EMBARGOED):
        revise(world, campaign, "r1", conditions=secret, process="Secret", notes="secret")
    assert [search(world, query) for query in queries] == before
    assert facet(before[0], "campaign") == {PUBLIC: 3}
    assert "draught" not in world.client().get("/search/").text.lower()
    assert found(world, "q=secret kestrel", "link") == "r1"


def test_an_embargo_ends_on_its_date_by_itself(world):
    with clock_at("2998-12-31T23:59:59Z"):
        assert found(world, "q=petrel") == ""
    with clock_at("2999-01-01T00:00:00Z"):
        assert found(world, "q=petrel") == "r1 r2 r3"


def test_the_search_follows_edits_withdrawals_and_a_rebuild(world):
    index.catch_up()
    revise(world, PUBLIC, "r1", process="Towing", notes="Redone")
    withdraw_run(world.archive, world.archive.run(PUBLIC, "r3"), Authorship("tests", "Wrong"))
    before = search(world)
    assert facet(before, "process") == {"Resistance": 1, "Towing": 1}
    assert (found(world, "q=checked"), found(world, "q=redone")) == ("", "r1")
    index.rebuild()
    assert search(world) == before


def test_a_bad_range_is_named_on_the_page_and_in_the_api(world):
    cases = {
        "condition=speed&min=2&unit=kg": "cannot be converted",
        "condition=speed&min=2&unit=wibble": "not a unit",
        "condition=speed&min=nan": "not a number",
        "condition=speed&min=3&max=2": "lower end first",
        "condition=speed&min=1&min=2": "once for each",
        "licence=CC0": "Did you mean",
    }
    for query, told in cases.items():
        for path in ("/search/", "/api/v1/search"):
            answer = world.client().get(f"{path}?{query}")
            assert (answer.status_code, told in answer.text) == (422, True), query
    assert 'Did you mean "speed"' in search(world, "condition=sped")["findings"][0]["message"]


def test_words_use_the_full_text_index(world):
    index.catch_up()
    with CaptureQueriesContext(connection) as queries:
        assert found(world, "q=gannet checked") == "r1"
    statements = " ".join(query["sql"] for query in queries)
    assert " MATCH " in statements or "::tsquery" in statements
    assert " LIKE " not in statements
