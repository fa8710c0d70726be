import base64
import hashlib
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
import xarray as xr

from archive.ocfl.store import DamageError
from formats.campaign import Campaign
from formats.validation import validate
from formats.yaml_file import YamlFile
from portal.explore import serving
from portal.models import AuditEntry
from tests.portal.explore.editing import describe, store_records
from tests.portal.support.synthetic import PRIVATE, PUBLIC, signals

CAMPAIGN = f"/api/v1/campaigns/{PUBLIC}"
RUN = f"{CAMPAIGN}/runs/r1"


@pytest.fixture
def stored(world):
    return world.archive.run(PUBLIC, "r1").files["run.nc"].path


def test_the_whole_netcdf_is_the_stored_file_with_its_checksum(world, stored):
    answer, content = world.client().get(f"{RUN}/data.nc"), stored.read_bytes()
    digest = hashlib.sha512(content)
    assert answer.streaming
    assert answer.getvalue() == content
    assert answer["Content-Length"] == str(len(content))
    assert answer["Repr-Digest"] == f"sha-512=:{base64.b64encode(digest.digest()).decode()}:"
    assert answer["Content-Disposition"] == f'attachment; filename="{PUBLIC}-r1-v2.nc"'
    assert world.client().get(RUN).json()["sha512"] == digest.hexdigest()
    again = world.client().get(f"{RUN}/data.nc", headers={"If-None-Match": answer["ETag"]})
    assert again.status_code == 304
    assert world.client().head(f"{RUN}/data.nc")["Content-Length"] == str(len(content))


@pytest.mark.parametrize(
    ("asked", "span"),
    [
        ("0-0", slice(1)),
        ("100-2599", slice(100, 2600)),
        ("4000-", slice(4000, None)),
        ("-10", slice(-10, None)),
        ("5-99999999", slice(5, None)),
    ],
)
def test_a_range_gives_those_bytes(world, stored, monkeypatch, asked, span):
    monkeypatch.setattr(serving, "PIECE", 1000)
    answer = world.client().get(f"{RUN}/data.nc", headers={"Range": f"bytes={asked}"})
    content = stored.read_bytes()
    first, stop, _ = span.indices(len(content))
    assert (answer.status_code, answer.getvalue()) == (206, content[span])
    assert answer["Content-Range"] == f"bytes {first}-{stop - 1}/{len(content)}"


def test_other_ranges_give_the_whole_file_or_416(world, stored):
    def answer(asked, **headers):
        return world.client().get(f"{RUN}/data.nc", headers={"Range": asked, **headers})

    for whole in (
        answer("bytes=9-1"),
        answer("bytes=0-1,5-6"),
        answer("bytes=0-1", If_Range='"x"'),
    ):
        assert (whole.status_code, whole.getvalue()) == (200, stored.read_bytes())
    past = answer("bytes=99999999-")
    assert (past.status_code, past["Content-Range"]) == (416, f"bytes */{stored.stat().st_size}")
    assert past.json()["findings"][0]["code"] == "bad-range"


@pytest.fixture
def damaged(stored):
    stored.chmod(0o600)
    stored.write_bytes(b"\0" + stored.read_bytes()[1:])


def test_a_short_damaged_file_is_refused(world, damaged):
    refused = world.client(raise_request_exception=False).get(f"{RUN}/data.nc")
    assert refused.status_code == 500
    assert "has changed since it was stored" in refused.json()["findings"][0]["message"]


def test_a_long_damaged_file_never_arrives_whole(world, damaged, monkeypatch):
    monkeypatch.setattr("archive.ocfl.disk.BLOCK", 1000)
    with pytest.raises(DamageError):
        world.client().get(f"{RUN}/data.nc").getvalue()


def test_a_part_has_those_samples_in_each_format(world, tmp_path):
    def part(ending):
        content = world.client().get(f"{RUN}/data.{ending}?channel=wave&window=1,2").getvalue()
        (tmp_path / f"part.{ending}").write_bytes(content)
        return tmp_path / f"part.{ending}"

    wave = signals("r1")[2][50:101]
    table = pd.read_csv(part("csv"), comment="#")
    assert list(table) == ["time [s]", "wave [m]"]
    np.testing.assert_array_equal(table["wave [m]"], wave)
    np.testing.assert_array_equal(scipy.io.loadmat(part("mat"))["wave"].ravel(), wave)
    with xr.open_dataset(part("nc")) as dataset:
        assert "drag" not in dataset
        np.testing.assert_array_equal(dataset["wave"].values.ravel(), wave)


def test_a_run_of_two_systems_comes_as_zips(world, tmp_path):
    tables = {
        "a_force.csv": {"time [s]": np.arange(20) / 10, "force [N]": np.arange(20)},
        "a_wave.csv": {"time [s]": np.arange(8) / 4, "wave [m]": np.arange(8)},
    }
    store_records(world, tmp_path / "two", "two", tables, "file,run\na_*.csv,a\n")

    def packed(end):
        answer = world.client().get(f"/api/v1/campaigns/two/runs/a/{end}")
        assert answer["Content-Type"] == "application/zip"
        return zipfile.ZipFile(io.BytesIO(answer.getvalue()))

    assert len(packed("data.csv").namelist()) == 2
    for name in tables:
        original = (tmp_path / "two" / name).read_bytes()
        assert packed("original").read(name) == original
        single = world.client().get(f"/api/v1/campaigns/two/runs/a/original/{name}")
        assert single.getvalue() == original
    trace = world.client().get("/api/v1/campaigns/two/runs/a/trace?channel=wave").json()
    assert trace["seconds"] == [n / 4 for n in range(8)]


@pytest.mark.parametrize("name", ["rig.html", "drawings/skrog ø #1.svg"])
def test_an_attachment_is_only_ever_a_download(world, tmp_path, name):
    (tmp_path / "file").write_text("<h1>The rig</h1>")
    describe(world, PUBLIC, attachments=[name], files={name: tmp_path / "file"})
    [listed] = world.client().get(CAMPAIGN).json()["attachments"]
    answer = world.client().get(listed["url"])
    assert answer.getvalue() == b"<h1>The rig</h1>"
    assert answer["Content-Type"] == "application/octet-stream"
    assert answer["Content-Disposition"].startswith("attachment")
    assert answer["X-Content-Type-Options"] == "nosniff"
    assert "sandbox" in answer["Content-Security-Policy"]
    assert world.client().get(f"{CAMPAIGN}/attachments/notes.txt").status_code == 404
    earlier = world.client().get(f"{CAMPAIGN}@v1/attachments/notes.txt")
    assert earlier.getvalue() == b"Synthetic notes.\n"


def test_the_description_downloads_as_a_deposit_would_hold_it(world, tmp_path):
    stored = describe(world, PUBLIC, keywords=["no", "1e-3", "010", "1:50", "Tromsø"])
    path = tmp_path / "campaign.yaml"
    path.write_bytes(world.client().get(f"{CAMPAIGN}/campaign.yaml").getvalue())
    assert validate(Campaign, YamlFile.read(path).content) == stored.description


def test_results_download_as_csv_and_netcdf(world, tmp_path):
    expected = signals("r3")[1].mean() / 4
    table = pd.read_csv(io.BytesIO(world.client().get(f"{CAMPAIGN}/results.csv").getvalue()))
    assert table.iloc[1, 1] == pytest.approx(expected)
    (tmp_path / "results.nc").write_bytes(world.client().get(f"{CAMPAIGN}/results.nc").getvalue())
    with xr.open_dataset(tmp_path / "results.nc") as dataset:
        assert dataset["drag_ratio"].values[1] == pytest.approx(expected)


def test_private_downloads_are_audited_and_public_ones_are_not(world):
    ends = ["runs/r1/data.nc", "runs/r1/data.csv", "runs/r1/original", "attachments/notes.txt"]
    for campaign in (PUBLIC, PRIVATE):
        for end in ends:
            assert world.client("reader").get(f"/api/v1/campaigns/{campaign}/{end}").getvalue()
    trail = AuditEntry.objects.filter(action="downloaded")
    assert {(entry.who, entry.campaign) for entry in trail} == {("reader", PRIVATE)}
    names = {f"{PRIVATE}-r1-v2.nc", f"{PRIVATE}-r1-v2.csv", "r1.csv", "notes.txt"}
    assert {entry.detail for entry in trail} == names
