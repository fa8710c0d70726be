import re

import pytest
from datacite import schema45
from lxml import etree

from archive.authorship import Authorship
from archive.releases.making import withdraw_release
from portal.protocols.oai import views
from tests.portal.explore.editing import describe
from tests.portal.support.publishing import clock_at, release
from tests.portal.support.synthetic import EMBARGOED, PRIVATE, PUBLIC

LIST = "verb=ListIdentifiers&metadataPrefix=oai_dc"


@pytest.fixture(autouse=True)
def released(world):
    for campaign in (PRIVATE, EMBARGOED, PUBLIC):
        release(world, campaign)


def ask(world, query, role="anonymous"):
    answer = world.client(role).get(f"/oai?{query}")
    assert answer.status_code == 200
    return etree.fromstring(answer.content)


def texts(root, name):
    return [each.text for each in root.iterfind(f".//{{*}}{name}")]


def listed(world, query="", role="anonymous"):
    identifiers = texts(ask(world, LIST + query, role), "identifier")
    return [each.removeprefix("oai:testserver:") for each in identifiers]


def test_only_public_releases_are_items_whoever_asks(world):
    assert listed(world, role="admin") == [f"{PUBLIC}@1"]
    assert texts(ask(world, "verb=ListSets", "admin"), "setSpec") == [PUBLIC]


def test_datestamps_are_in_seconds_and_both_ends_are_included(world):
    root = ask(world, LIST)
    [stamp], [now] = texts(root, "datestamp"), texts(root, "responseDate")
    [earliest] = texts(ask(world, "verb=Identify"), "earliestDatestamp")
    assert all(re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", t) for t in (stamp, now, earliest))
    assert earliest <= stamp <= now
    for end in (stamp, stamp[:10]):
        assert listed(world, f"&from={end}&until={end}") == [f"{PUBLIC}@1"]
    assert listed(world, "&until=2001-01-01") == []


def test_a_harvester_that_goes_on_from_its_last_visit_gets_what_an_embargo_frees(world):
    with clock_at("2998-12-31T23:59:59Z"):
        [visit] = texts(ask(world, LIST), "responseDate")
        assert listed(world, f"&from={visit}") == []
    with clock_at("2999-01-01T00:00:00Z"):
        assert listed(world, f"&from={visit}") == [f"{EMBARGOED}@1"]


def test_a_harvest_under_way_misses_nothing_when_the_list_changes(world, monkeypatch):
    monkeypatch.setattr(views, "PAGE", 1)
    describe(world, PRIVATE, visibility="public")
    [token] = texts(ask(world, LIST), "resumptionToken")
    describe(world, PRIVATE, visibility="private")
    last = ask(world, f"verb=ListIdentifiers&resumptionToken={token}")
    assert texts(last, "identifier") == [f"oai:testserver:{PUBLIC}@1"]
    assert texts(last, "resumptionToken") == [None]


def test_a_withdrawn_release_is_a_deleted_record(world):
    withdraw_release(world.archive, PUBLIC, 1, Authorship("tests", "Wrong"))
    root = ask(world, "verb=ListRecords&metadataPrefix=datacite")
    assert (root.find(".//{*}header").get("status"), texts(root, "metadata")) == ("deleted", [])


def test_errors_have_the_codes_of_the_protocol(world):
    record = "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:testserver:"
    cases = {
        "": "badVerb",
        "verb=Identify&verb=Identify": "badVerb",
        "verb=Identify&<a>=1": "badArgument",
        "verb=ListRecords": "badArgument",
        f"{LIST}&set=a&set=b": "badArgument",
        f"{LIST}&resumptionToken=a": "badArgument",
        f"{LIST}&from=2025-02-30": "badArgument",
        f"{LIST}&from=2025-02-01&until=2025-03-01T00:00:00Z": "badArgument",
        f"{LIST}&from=2025-03-01&until=2025-02-01": "badArgument",
        f"{LIST}&set={PRIVATE}": "noRecordsMatch",
        "verb=ListRecords&resumptionToken=%00é": "badResumptionToken",
        "verb=ListRecords&metadataPrefix=marc": "cannotDisseminateFormat",
        f"{record}{PRIVATE}@1": "idDoesNotExist",
        "verb=ListMetadataFormats&identifier=a": "idDoesNotExist",
    }
    roots = {query: ask(world, query) for query in cases}
    assert {query: root.find("{*}error").get("code") for query, root in roots.items()} == cases
    for query, code in cases.items():
        assert bool(roots[query].find("{*}request").attrib) != (code in ("badVerb", "badArgument"))


def test_the_xml_is_what_datacite_s_own_library_writes(world):
    def flat(root):
        parts = (each for each in root.iterdescendants() if not len(each))
        return sorted((e.getparent().tag, e.tag, e.text, sorted(e.attrib.items())) for e in parts)

    creator = {"name": "Synthetic, A.", "orcid": "0000-0000-0000-0000", "affiliation": "A <lab>"}
    facility = {"name": "Synthetic tank", "latitude": 60.5, "longitude": 10.5}
    describe(world, PUBLIC, creators=[creator], facility=facility, keywords=["a & b"])
    release(world, PUBLIC)
    query = f"verb=GetRecord&metadataPrefix=datacite&identifier=oai:testserver:{PUBLIC}@2"
    ours = ask(world, query).find(".//{http://datacite.org/schema/kernel-4}resource")
    ours.remove(ours.find("{*}identifier"))
    record = world.client().get(f"/api/v1/campaigns/{PUBLIC}/releases/2/datacite.json").json()
    assert flat(ours) == flat(etree.fromstring(schema45.tostring(record).encode()))
