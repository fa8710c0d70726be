"""Programs that we did not write, against the live site."""

import hashlib
import html
import os
import re
import subprocess
import sys
import zipfile

import bagit
import pooch
import pytest
from datacite import schema45
from oaipmh_scythe import Scythe

from portal.protocols.oai.views import PAGE
from tests.portal.explore.editing import describe, store_records
from tests.portal.support import people, synthetic
from tests.portal.support.publishing import Direct, release
from tests.portal.support.synthetic import PRIVATE, PUBLIC

RELEASE = "/api/v1/campaigns/cited/releases/1"


@pytest.fixture(scope="module")
def site(live, tmp_path_factory):
    site = Direct(live)
    synthetic.store(site.archive, tmp_path_factory.mktemp("cited") / "deposit", "cited")
    describe(site, "cited", visibility="public")
    release(site, "cited")
    return site


def stored(site, campaign, run):
    return site.archive.run(campaign, run).files["run.nc"].read_bytes()


def test_a_harvester_pages_through_the_records(live, site, tmp_path):
    store_records(site, tmp_path / "a", "often", {"a.csv": {"time [s]": [0, 1], "x [m]": [1, 2]}})
    for number in range(PAGE + 2):
        describe(site, "often", creators=["Synthetic lab"], license="MIT", objective=str(number))
        release(site, "often")
    with Scythe(f"{live.url}/oai") as harvester:
        assert harvester.identify().protocolVersion == "2.0"
        prefixes = [each.metadataPrefix for each in harvester.list_metadata_formats()]
        assert {"cited", "often"} <= {each.setSpec for each in harvester.list_sets()}
        pages = [each.metadata["identifier"][0] for each in harvester.list_records(set_="often")]
        record = harvester.get_record("oai:127.0.0.1:cited@1", metadata_prefix="datacite")
    assert prefixes == ["oai_dc", "datacite"]
    assert pages == [f"{live.url}/campaigns/often/releases/{n + 1}/" for n in range(PAGE + 2)]
    assert record.metadata["title"] == ["Synthetic cited"]


def test_pooch_verifies_a_download(live, site, tmp_path):
    (tmp_path / "registry.txt").write_bytes(live.get(f"{RELEASE}/checksums.txt").content)
    runs = pooch.create(tmp_path, base_url="")
    runs.load_registry(tmp_path / "registry.txt")
    runs.fetch("r3.nc")
    assert (tmp_path / "r3.nc").read_bytes() == stored(site, "cited", "r3")
    runs.registry["r2.nc"] = "sha512:" + hashlib.sha512(b"other").hexdigest()
    with pytest.raises(ValueError, match="does not match"):
        runs.fetch("r2.nc")


def test_a_broken_download_of_the_zip_resumes_and_bagit_validates_it(live, site, tmp_path):
    while (first := live.get(f"{RELEASE}/data.zip", stream=True)).status_code == 202:
        first.close()
    with first:
        (path := tmp_path / "release.zip").write_bytes(first.raw.read(70_000))
    assert not zipfile.is_zipfile(path)
    resume = ["curl", "--fail", "--silent", "-C", "-", "-o", path, f"{live.url}{RELEASE}/data.zip"]
    subprocess.run(resume, check=True)
    with zipfile.ZipFile(path) as packed:
        packed.extractall(tmp_path)
    assert bagit.Bag(str(tmp_path / "cited-release-1")).validate()
    assert (tmp_path / "cited-release-1/data/data-description.pdf").is_file()


def test_the_datacite_schema_accepts_the_record(live, site):
    record = live.get(f"{RELEASE}/datacite.json").json()
    schema45.validator.validate(record)
    assert live.get(record["url"].removeprefix(live.url)).ok


@pytest.mark.parametrize("campaign", [PUBLIC, PRIVATE])
def test_the_lines_to_paste_fetch_the_run(live, site, tmp_path, campaign):
    page = live.get(f"/campaigns/{campaign}/runs/r3/", cookies=live.cookies["reader"]).text
    lines = {k: html.unescape(v) for k, v in re.findall(r'id="lines-(\w+)">([^<]*)<', page)}
    options = {"cwd": tmp_path, "env": os.environ | {"TOKEN": people.token_of("reader")}}
    subprocess.run(lines["curl"], shell=True, check=True, capture_output=True, **options)
    assert next(tmp_path.iterdir()).read_bytes() == stored(site, campaign, "r3")
    script = f"{lines['python']}\nprint(float(run.drag.mean()))"
    printed = subprocess.check_output([sys.executable, "-c", script], **options)
    assert float(printed) == pytest.approx(synthetic.signals("r3")[1].mean(), 1e-12)
