import json

import bibtexparser
import pytest
from datacite import schema45

from archive.releases.records import releases_of
from archive.releases.registry import SETTINGS, Registry
from formats.findings import RefusalError
from tests import datacite_stand_in
from tests.datacite_stand_in import PREFIX, SITE
from tests.deposits import snapshot, take
from tests.released import redescribe, write_campaign


@pytest.fixture(autouse=True)
def public(archive, folder, monkeypatch):
    for name in SETTINGS.values():
        monkeypatch.delenv(name, raising=False)
    take(archive, write_campaign(folder, "visibility: public\n"))


@pytest.fixture
def datacite(monkeypatch):
    with datacite_stand_in.running() as server:
        for name, value in server.settings.items():
            monkeypatch.setenv(name, value)
        yield server


def release(cli, status=0):
    return json.loads(cli("release", "tow", "--json", status=status).stdout)


def citations(cli):
    return [cli("cite", "tow@1", "--format", f).stdout for f in ("text", "bibtex", "datacite")]


def related(record):
    return [(r["relationType"], r["relatedIdentifier"]) for r in record["relatedIdentifiers"]]


def test_without_datacite_a_release_is_cited_with_no_doi(cli):
    made = release(cli)
    text, bibtex, record = citations(cli)
    assert text == (
        f"Synthetic, A.; Synthetic Tank & Co ({made['released_at'][:4]}). Synthetic tow "
        "(Release 1) [Data set]. Synthetic tank. tow@1\n"
    )
    assert "doi" not in (text + bibtex + record).lower()
    assert schema45.validate(json.loads(record))
    assert json.loads(record)["rightsList"][0]["rightsIdentifier"] == "CC-BY-4.0"


def test_odd_text_stays_text_in_every_citation(cli, archive):
    redescribe(
        archive,
        title="50% of } \\input{x} &\nC_T",
        creators=["Ships and Boats, Inc.", {"name": "Åse, Ø.", "orcid": "0000-0000-0000-000X"}],
        license="Ask first",
        keywords=["tow", "tow"],
        facility={"name": "Synthetic tank", "latitude": 0, "longitude": 350},
    )
    release(cli)
    _, bibtex, record = citations(cli)
    (entry,) = bibtexparser.parse_string(bibtex).entries
    assert entry["author"] == "{Ships and Boats, Inc.} and Åse, Ø."
    assert entry["title"] == (
        r"{50\% of \textbraceright{} \textbackslash{}input\textbraceleft{}x\textbraceright{} "
        r"\& C\_T}"
    )
    record = json.loads(record)
    assert schema45.validate(record)
    assert [creator.get("familyName") for creator in record["creators"]] == [None, "Åse"]
    assert record["geoLocations"][0]["geoLocationPoint"]["pointLongitude"] == -10


def test_the_campaign_and_each_release_get_dois_that_name_one_another(cli, archive, datacite):
    first = release(cli)
    redescribe(archive, summary="Synthetic.")
    second = release(cli)
    whole = first["campaign_doi"]
    assert list(datacite.dois) == [whole, first["doi"], second["doi"]]
    assert {each["state"] for each in datacite.dois.values()} == {"findable"}
    assert datacite.dois[second["doi"]]["url"] == f"{SITE}/campaigns/tow/releases/2/"
    assert related(datacite.dois[first["doi"]]) == [("IsVersionOf", whole)]
    assert related(datacite.dois[whole]) == [("HasVersion", r["doi"]) for r in (first, second)]
    assert all(first["doi"] in citation for citation in citations(cli))

    sent, before = len(datacite.requests), snapshot(archive.home.archive)
    assert not release(cli)["new"]
    assert (len(datacite.requests), snapshot(archive.home.archive)) == (sent, before)


@pytest.mark.parametrize(
    "access",
    [{"visibility": "private"}, {"visibility": "embargoed", "embargo_until": "2999-01-01"}],
)
def test_datacite_hears_nothing_until_the_campaign_is_public(cli, archive, datacite, access):
    redescribe(archive, **access)
    assert release(cli)["doi"] is None
    assert datacite.requests == []
    redescribe(archive, visibility="embargoed", embargo_until="2020-01-01")
    opened = release(cli)
    assert (opened["number"], opened["doi"] in datacite.dois) == (1, True)


@pytest.mark.parametrize("writes", [0, 1, 2])
def test_a_doi_is_shown_only_once_registered_and_a_repeat_finishes(cli, datacite, writes):
    datacite.writes_left = writes
    failed = release(cli, status=1)
    assert "503" in failed["findings"][0]["message"]
    assert {failed["doi"], failed["campaign_doi"]} - {None} == set(datacite.dois)
    assert (PREFIX in citations(cli)[0]) == (writes == 2)
    datacite.writes_left = 9
    done = release(cli)
    assert (done["number"], len(datacite.dois)) == (1, 2)
    assert related(datacite.dois[done["campaign_doi"]]) == [("HasVersion", done["doi"])]


def test_dois_registered_just_before_a_crash_are_found_again_unless_foreign(
    cli, archive, datacite, monkeypatch
):
    with monkeypatch.context() as crashing:
        crashing.setattr("archive.releases.dois._enter", lambda *_: None)
        assert release(cli)["doi"] is None
    ours = {doi: dict(record) for doi, record in datacite.dois.items()}
    for record in datacite.dois.values():
        record["url"] = "https://other.example.org/"
    assert "another page" in release(cli, status=1)["findings"][0]["message"]
    datacite.dois = dict(ours)
    assert release(cli)["doi"] in ours
    assert datacite.dois.keys() == ours.keys()


def test_a_withdrawn_release_still_resolves_but_leaves_the_search(cli, archive, datacite):
    first = release(cli)
    redescribe(archive, summary="Synthetic.")
    release(cli)
    cli("withdraw", "tow@1", "--reason", "Wrong gain")
    assert [each["state"] for each in datacite.dois.values()].count("findable") == 2
    assert datacite.dois[first["doi"]]["state"] == "registered"
    assert datacite.dois[first["doi"]]["dates"][-1]["dateType"] == "Withdrawn"


def test_a_campaign_that_is_closed_again_is_hidden_and_tells_nothing_new(cli, archive, datacite):
    release(cli)
    redescribe(archive, visibility="private", title="Secret")
    assert release(cli)["doi"] is None
    assert [each["state"] for each in datacite.dois.values()] == ["registered"] * 2
    assert "Secret" not in json.dumps(datacite.requests)


def test_a_wrong_password_is_reported_but_not_shown(cli, archive, datacite, monkeypatch):
    monkeypatch.setenv("TANKBOOK_DATACITE_PASSWORD", "mistaken")
    output = cli("release", "tow", status=1).output
    assert "Bad credentials" in output
    assert "mistaken" not in output
    assert releases_of(archive.campaign("tow"))[0].doi is None


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TANKBOOK_DATACITE_URL", ""),
        ("TANKBOOK_DATACITE_URL", "http://datacite.example.org"),
        ("TANKBOOK_DATACITE_PREFIX", "5072"),
        ("TANKBOOK_URL", ""),
    ],
)
def test_a_setting_that_is_missing_or_unsafe_is_named(datacite, name, value):
    with pytest.raises(RefusalError, match=f"^{name}:"):
        Registry.configured(datacite.settings | {name: value})
