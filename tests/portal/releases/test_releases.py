import io
import zipfile

import extruct
import pytest
from datacite import schema45
from requests.utils import parse_header_links

from archive.authorship import Authorship
from archive.runs import withdraw_run
from portal.jobs import chores
from portal.models import AuditEntry
from tests import datacite_stand_in
from tests.portal.explore.editing import describe, revise
from tests.portal.support.publishing import clock_at, release
from tests.portal.support.synthetic import EMBARGOED, PRIVATE, PUBLIC

PAGE, API = f"/campaigns/{PUBLIC}/releases", f"/api/v1/campaigns/{PUBLIC}/releases"
JSON = "application/json"


@pytest.fixture
def datacite(monkeypatch):
    with datacite_stand_in.running() as server:
        for name, value in server.settings.items():
            monkeypatch.setenv(name, value)
        yield server


def states(datacite):
    return {each["url"].partition("campaigns")[2]: each["state"] for each in datacite.dois.values()}


def test_the_button_makes_one_release_however_often_it_is_pressed(world):
    urls = []
    for _ in range(2):
        world.client("owner").post(f"{PAGE}/new/", {"notes": "For the workshop"})
        urls += [job.result["url"] for job in world.run_jobs()]
    assert urls == [f"{PAGE}/1/", f"{PAGE}/1/?unchanged"]
    [listed] = world.client().get(API).json()
    assert (listed["notes"], listed["doi"]) == ("For the workshop", None)
    assert AuditEntry.objects.filter(action="released").count() == 1


def test_a_campaign_without_a_licence_is_not_released(world):
    describe(world, PUBLIC, license=None)
    answer = world.script("owner").post(API, {}, JSON)
    assert (answer.status_code, answer.json()["findings"][0]["code"]) == (422, "no-license")


def test_a_release_keeps_its_numbers_and_the_next_says_what_changed(world):
    def ratio(address):
        values = world.client().get(f"{address}/analyses/results").json()["values"]
        return values["results"]["drag_ratio"]["conditions"][-1]["value"]

    release(world, PUBLIC)
    revise(world, PUBLIC, "r3", conditions={"speed": {"value": 4, "units": "m s-1"}})
    describe(world, PUBLIC, title="Another title")
    release(world, PUBLIC)
    assert (ratio(f"{API}/1"), ratio(f"{API}/2")) == pytest.approx((40 / 2**2, 40 / 4**2), 1e-3)
    first, second = (world.client().get(f"{PAGE}/{n}/").text for n in (1, 2))
    assert ("Another title" in first, "runs/r3@v1/" in first) == (False, True)
    assert "Runs changed (conditions, credit): r3." in second


def test_a_run_withdrawn_since_is_named_and_not_served(world):
    release(world, PUBLIC)
    world.client().get(f"{PAGE}/1/results/")
    withdraw_run(world.archive, world.archive.run(PUBLIC, "r3"), Authorship("tests", "Bad cell"))
    for address in (f"{PAGE}/1/", f"{PAGE}/1/results/", f"{API}/1", f"{API}/1/checksums.txt"):
        text = world.client().get(address).getvalue().decode()
        assert ("Bad cell" in text, "r3@v1/data.nc" in text) == (True, False), address
    assert world.client().get(f"{API}/1/data.zip?run=r3").status_code == 410


def test_a_withdrawn_release_leaves_a_tombstone_that_can_be_cited(world):
    release(world, PUBLIC)
    assert world.client("owner").post(f"{PAGE}/1/withdraw/", {"reason": " "}).status_code == 422
    world.client("owner").post(f"{PAGE}/1/withdraw/", {"reason": "Wrong sign"})
    ends = ("", "/data.zip", "/checksums.txt", "/analyses/results")
    for address in (f"{PAGE}/1/", *(f"{API}/1{end}" for end in ends)):
        answer = world.client().get(address)
        assert (answer.status_code, "Wrong sign" in answer.text) == (410, True), address
    assert "(Release 1)" in world.client().get(f"{API}/1/citation.txt").text
    assert "releases/1" not in world.client().get("/sitemap.xml").text


def test_the_campaign_as_it_is_now_decides_who_sees_a_release(world):
    release(world, PUBLIC)
    describe(world, PUBLIC, visibility="private")
    assert world.client().get(f"{PAGE}/1/").status_code == 404
    for address in (f"{PAGE}/1/", f"/campaigns/{PUBLIC}/"):
        assert "ld+json" not in world.client("reader").get(address).text


def test_landing_pages_describe_themselves_to_machines(world):
    title, orcid = "</script><b>Hull & co", "0000-0000-0000-0000"
    describe(world, PUBLIC, title=title, creators=[{"name": "Synthetic, A.", "orcid": orcid}])
    release(world, PUBLIC)
    client = world.client()
    for address in (f"/campaigns/{PUBLIC}/", f"{PAGE}/1/"):
        [dataset] = extruct.extract(client.get(address).text, syntaxes=["json-ld"])["json-ld"]
        assert (dataset["@type"], dataset["name"]) == ("Dataset", title)
        assert dataset["url"] == f"http://testserver{address}"
        assert dataset["license"] == "https://spdx.org/licenses/CC0-1.0.html"
    links = parse_header_links(client.head(f"{PAGE}/1/")["Link"])
    by_relation = {link["rel"]: link["url"] for link in links}
    assert by_relation.keys() == {"cite-as", "type", "author", "license", "describedby", "item"}
    assert by_relation["author"] == f"https://orcid.org/{orcid}"
    for link in (each for each in links if each["rel"] == "describedby"):
        assert client.get(link["url"])["Content-Type"].startswith(link["type"])
    schema45.validator.validate(client.get(f"{API}/1/datacite.json").json())


def test_dois_follow_release_visibility_and_withdrawal(world, datacite):
    def owner(method, address, body):
        getattr(world.script("owner"), method)(address, body, JSON)
        assert [job.state for job in world.run_jobs()] == ["done"]
        return states(datacite)[f"/{PUBLIC}/releases/1/"]

    visibility = f"/api/v1/campaigns/{PUBLIC}/visibility"
    assert owner("post", API, {}) == "findable"
    doi = world.client().get(f"{API}/1").json()["doi"]
    assert doi in datacite.dois
    assert f'<https://doi.org/{doi}>; rel="cite-as"' in world.client().get(f"{PAGE}/1/")["Link"]
    assert owner("put", visibility, {"visibility": "private"}) == "registered"
    assert owner("put", visibility, {"visibility": "public"}) == "findable"
    assert owner("post", f"{API}/1/withdrawal", {"reason": "Wrong"}) == "registered"


def test_the_hourly_chore_registers_what_failed_and_what_an_embargo_frees(world, datacite):
    def hour():
        chores.register_dois()
        world.run_jobs()
        return {address.split("/")[1] for address in states(datacite)}

    datacite.writes_left = 0
    for campaign in (PUBLIC, PRIVATE, EMBARGOED):
        world.script("owner").post(f"/api/v1/campaigns/{campaign}/releases", {}, JSON)
    assert [bool(job.result["doi_findings"]) for job in world.run_jobs()] == [True, False, False]
    assert "doi.org" not in world.client().get(f"{PAGE}/1/").text
    datacite.writes_left = 99
    assert hour() == {PUBLIC}
    with pytest.MonkeyPatch.context() as patch:
        opened = lambda about: about.public_from is not None  # noqa: E731
        patch.setattr("archive.releases.dois.is_public", opened)
        assert hour() == {PUBLIC, EMBARGOED}


def test_a_selection_has_its_runs_and_a_damaged_one_never_arrives_whole(world):
    release(world, PUBLIC)
    address = f"{API}/1/data.zip?run=r2"
    assert world.client().get(address, headers={"Prefer": "wait=0"}).status_code == 202
    world.run_jobs()
    answer = world.client().get(address)
    content = answer.getvalue()
    assert len(content) == int(answer["Content-Length"])
    names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    assert {name.split("/")[-2] for name in names if name.endswith("run.nc")} == {"r2"}
    part = world.client().get(address, headers={"Range": "bytes=1000-29999"})
    assert (part.status_code, part.getvalue()) == (206, content[1000:30000])
    path = world.archive.run(PUBLIC, "r2").files["run.nc"].path
    path.write_bytes(path.read_bytes()[:-1] + b"?")
    with pytest.raises(Exception, match="has changed"):
        world.client().get(address).getvalue()


def test_owners_see_each_download_counted_once(world):
    client, address = world.client(), f"/api/v1/campaigns/{PUBLIC}/runs/r2/data.nc"
    tag = client.head(address)["ETag"]
    for headers in ({}, {"Range": "bytes=0-9"}, {"Range": "bytes=10-"}, {"If-None-Match": tag}):
        client.get(address, headers=headers).getvalue()
    client.get(f"/dap/{PUBLIC}/r2.das")
    counts = world.script("owner").get(f"/api/v1/campaigns/{PUBLIC}/downloads").json()["items"]
    assert [(each["name"], each["count"]) for each in counts] == [
        (f"{PUBLIC}-r2-v1.nc", 2),
        ("r2@v1 by OPeNDAP", 1),
    ]
    shown = [
        "by OPeNDAP" in world.client(role).get(f"{PAGE}/").text for role in ("owner", "editor")
    ]
    assert shown == [True, False]


def test_the_sitemap_gains_an_embargoed_campaign_on_its_date(world):
    for campaign in (PRIVATE, EMBARGOED):
        release(world, campaign)
    assert world.client("admin").get("/sitemap.xml").text.count("<loc>") == 1
    with clock_at("2999-01-01T00:00:00Z"):
        text = world.client().get("/sitemap.xml").text
    assert f"{EMBARGOED}/releases/1/</loc><lastmod>2999-01-01<" in text
    assert PRIVATE not in text
