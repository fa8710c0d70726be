import hashlib
import io
import json
import shutil
import zipfile

import bagit
import pooch
import pytest
from pypdf import PdfReader
from rocrate.rocrate import ROCrate

from archive.archive import Archive
from archive.authorship import Authorship
from archive.bags.ingest import ingest_bag
from archive.bags.writing import pack
from archive.home import Home
from archive.ingest.options import Options
from archive.ocfl.store import DamageError
from archive.references import Reference
from archive.releases.checksums import checksum_list
from archive.releases.contents import Contents
from archive.releases.making import make_release
from archive.runs import revise_run, withdraw_run
from formats.findings import RefusalError
from reporting.engine import evaluate
from reporting.targets import CampaignTarget
from tests.deposits import BY, edit, ocfl_faults, snapshot, statuses, table, take
from tests.released import RUNS, points, redescribe, write_campaign


@pytest.fixture(autouse=True)
def deposited(archive, folder):
    assert not take(archive, write_campaign(folder, "visibility: public\n")).refused


@pytest.fixture
def other(tmp_path):
    return Archive(Home(tmp_path / "other"))


@pytest.fixture
def bag(archive, tmp_path):
    """Writes the bag of a reference, without the computed files."""

    def write(name="tow", runs=None):
        contents = Contents.of(archive, Reference.parse(name))
        packed = pack(archive, contents.only(runs) if runs else contents, {})
        path = tmp_path / f"{packed.etag}.zip"
        path.write_bytes(b"".join(packed.chunks()))
        assert path.stat().st_size == packed.size
        return path

    return write


def unzipped(path):
    with zipfile.ZipFile(path) as packed:
        packed.extractall(path.with_suffix(""))
    (folder,) = path.with_suffix("").iterdir()
    return folder


def sealed_again(folder):
    """With manifests that agree with whatever was done to the files."""
    for name in ("manifest-sha512.txt", "tagmanifest-sha512.txt"):
        names = [line[130:] for line in (folder / name).read_text().splitlines()]
        lines = (f"{hashlib.sha512((folder / n).read_bytes()).hexdigest()}  {n}\n" for n in names)
        (folder / name).write_text("".join(lines))
    return folder


def taken(archive, path, reason=None):
    return ingest_bag(archive, path, Options(Authorship("tester", reason), bool(reason)))


def results(archive):
    return evaluate("results", CampaignTarget.load(archive, "tow")).record.values


def state(run):
    samples = {channel.name: channel.values[:].tobytes() for channel in run.recording.channels}
    sources = {name: file.read_bytes() for name, file in run.sources.items()}
    return samples, sources, run.manifest.facts, run.manifest.axes, run.manifest.calibrations


def test_bagit_and_rocrate_accept_an_exported_release(cli, tmp_path):
    cli("release", "tow")
    cli("export", "tow@1", "-o", tmp_path / "tow.zip")
    folder = unzipped(tmp_path / "tow.zip")
    checked = bagit.Bag(str(folder))
    assert (checked.validate(), checked.version_info) == (True, (1, 0))

    crate = ROCrate(folder / "data")
    payload = {path for path in (folder / "data").rglob("*") if path.is_file()}
    described = {entity.source for entity in crate.data_entities}
    assert payload ^ described == {folder / "data/ro-crate-metadata.json"}
    assert [author["name"] for author in crate.root_dataset["author"]] == [
        "Synthetic, A.",
        "Synthetic Tank & Co",
    ]
    assert crate.license.id == "https://spdx.org/licenses/CC-BY-4.0.html"
    assert "speed = 2.0" in crate.get("runs/fast/run.nc")["description"]
    assert "(Release 1)" in PdfReader(folder / "data/data-description.pdf").pages[0].extract_text()
    assert (folder / "data/results.csv").read_text().startswith("speed [m s-1],R [N]")
    assert "1 m/s: one run" in (folder / "data/results.csv").read_text()
    assert len(list(folder.rglob("r1.csv"))) == 1

    (folder / "data/runs/slow/run.json").write_text("{}")
    with pytest.raises(bagit.BagValidationError):
        bagit.Bag(str(folder)).validate()


def test_a_release_gives_the_same_bytes_whatever_happens_to_the_campaign(archive, bag):
    make_release(archive, "tow", BY)
    first = bag("tow@1").read_bytes()
    revise_run(archive, archive.run("tow", "slow"), {"notes": "Later"}, BY)
    redescribe(archive, title="Later")
    make_release(archive, "tow", BY)
    assert bag("tow@1").read_bytes() == first


@pytest.mark.parametrize("name", ["tow", "tow@1"])
@pytest.mark.parametrize("runs", [None, ["fast"]], ids=["whole", "a sharing run alone"])
def test_another_archive_gets_the_same_samples_metadata_and_results(
    archive, other, bag, name, runs
):
    revise_run(archive, archive.run("tow", "fast"), {"notes": "Edited since the deposit"}, BY)
    if name == "tow@1":
        make_release(archive, "tow", BY)
    path = bag(name, runs)
    assert statuses(taken(other, path)) == dict.fromkeys(["tow", *(runs or RUNS)], "new")
    assert other.campaign("tow").description == archive.campaign("tow").description
    assert other.campaign("tow").attachments["lines 100%.txt"].read_bytes() == b"synthetic\n"
    for run in other.runs("tow"):
        original = archive.run("tow", run.id)
        assert state(run) == state(original)
        if original.has_own_netcdf:
            assert run.files["run.nc"].sha512 == original.files["run.nc"].sha512
    assert runs or results(other) == results(archive)
    assert len(list(other.home.archive.rglob("r1.csv"))) == 1

    for target in (other, archive):
        before = snapshot(target.home.archive)
        assert set(statuses(taken(target, path)).values()) == {"unchanged"}
        assert snapshot(target.home.archive) == before
    assert not list(other.home.staging.glob("draft-*"))


def test_a_later_bag_follows_the_rules_of_any_deposit(archive, other, bag, folder):
    taken(other, unzipped(bag()))
    redescribe(other, visibility="private", summary="Added here.")
    revise_run(other, other.run("tow", "slow"), {"notes": "Added here"}, BY)
    (folder / "r2.csv").write_text(table(7))
    edit(folder / "runs.csv", "slow,1,0,2", "slow,1,0,1.5")
    take(archive, folder, reason="Corrected")

    report = taken(other, bag())
    assert statuses(report) == {
        "tow": "unchanged",
        "slow": "updated",
        "fast": "unchanged",
        "again": "refused",
    }
    assert [each.code for each in report.campaign.findings] == ["visibility-kept"]
    facts = other.run("tow", "slow").manifest.facts
    assert (facts.window_end, facts.notes) == (1.5, "Added here")

    (folder / "points.csv").write_text(points(6))
    take(archive, folder, reason="Corrected")
    with pytest.raises(RefusalError, match="--replace"):
        taken(other, bag())
    assert not taken(other, bag(runs=["again"]), reason="Corrected").refused
    assert results(other) == results(archive)
    description = other.campaign("tow").description
    assert (description.visibility, description.summary) == ("private", "Added here.")
    assert ocfl_faults(other.home.archive) == []


def test_a_release_is_as_closed_in_its_bag_as_its_campaign_is_now(archive, other, bag):
    make_release(archive, "tow", BY)
    redescribe(archive, visibility="private")
    taken(other, bag("tow@1"))
    assert other.campaign("tow").description.visibility == "private"


def test_a_withdrawn_run_is_not_in_the_bag_which_says_so(archive, other, bag):
    make_release(archive, "tow", BY)
    withdraw_run(archive, archive.run("tow", "again"), Authorship("tester", "Loose cell"))
    folder = unzipped(bag("tow@1"))
    assert sorted(path.name for path in (folder / "data/runs").iterdir()) == ["fast", "slow"]
    assert "Loose cell" in (folder / "data/README.txt").read_text()
    assert "Loose cell" in str(taken(other, folder).campaign.findings)


def test_a_selection_brings_its_tare_run_and_names_an_unknown_one(archive):
    revise_run(archive, archive.run("tow", "fast"), {"tare_run": "again"}, BY)
    contents = Contents.of(archive, Reference("tow"))
    assert [run.id for run in contents.only(["fast"]).runs] == ["again", "fast"]
    with pytest.raises(RefusalError, match='Did you mean "slow"'):
        contents.only(["slov"])


def test_damage_in_the_archive_never_gives_a_zip_that_opens(archive):
    path = archive.run("tow", "again").sources["r2.csv"].path
    path.write_bytes(path.read_bytes().replace(b"1", b"2", 1))
    packed, sent = pack(archive, Contents.of(archive, Reference("tow")), {}), io.BytesIO()
    with pytest.raises(DamageError, match=r"r2\.csv has changed"):
        sent.writelines(packed.chunks())
    assert 0 < sent.tell() < packed.size
    assert not zipfile.is_zipfile(sent)


def test_a_file_that_the_archive_has_lost_stops_an_export(archive, cli, tmp_path):
    archive.run("tow", "again").sources["r2.csv"].path.unlink()
    assert "missing" in cli("export", "tow", "-o", tmp_path / "tow.zip", status=1).stderr
    assert not (tmp_path / "tow.zip").exists()


@pytest.mark.parametrize(
    ("harm", "said"),
    [
        (lambda bag: (bag / "data/runs/slow/run.nc").unlink(), "run.nc: It is missing"),
        (lambda bag: edit(bag / "data/runs/slow/source/r1.csv", "Fx", "Fy"), "r1.csv: It has chan"),
        (lambda bag: (bag / "data/more.csv").touch(), "more.csv: The bag's manifest does not"),
        (lambda bag: (bag / "manifest-sha512.txt").write_text(""), "sha512.txt: It has changed"),
        (lambda bag: (bag / "tagmanifest-sha512.txt").write_text("?"), "not a list of checksums"),
    ],
)
def test_a_damaged_bag_is_refused_whole(other, bag, harm, said):
    folder = unzipped(bag())
    harm(folder)
    with pytest.raises(RefusalError, match=said):
        taken(other, folder)
    assert other.campaign_ids() == []


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("tankbook.json", '"runs/slow/run.nc"', '"../bagit.txt"', "does not hold"),
        ("tankbook.json", '"format_version": 1', '"format_version": 2', "Upgrade"),
        ("tankbook.json", "{", "[", "not a file that Tankbook wrote"),
        ("runs/slow/run.json", '"id": "slow"', '"id": "fast"', "does not describe"),
        ("runs/slow/source/r1.csv", "Fx", "Fy", "does not describe"),
        ("campaign.json", '"id": "tow"', '"id": "else"', "another campaign"),
    ],
)
def test_an_edited_bag_is_refused_although_its_checksums_agree(other, bag, file, old, new, said):
    folder = unzipped(bag())
    edit(folder / "data" / file, old, new)
    with pytest.raises(RefusalError, match=said):
        taken(other, sealed_again(folder))
    assert other.campaign_ids() == []


def test_a_run_whose_netcdf_is_not_as_described_is_refused(other, bag):
    folder = unzipped(bag())
    edit(folder / "data/runs/again/run.json", '"samples": 50', '"samples": 40')
    assert statuses(taken(other, sealed_again(folder)))["again"] == "refused"


def test_a_download_that_was_cut_short_is_called_that(cli, bag):
    path = bag()
    cli("ingest", path, "--campaign", "else", status=2)
    path.write_bytes(path.read_bytes()[:-3000])
    assert "cut short" in cli("ingest", path, status=1).stderr


def test_pooch_verifies_files_by_the_checksum_list(archive, tmp_path):
    assert "# Run fast shares" in checksum_list(Contents.of(archive, Reference("tow")))
    make_release(archive, "tow", BY)
    listed = checksum_list(Contents.of(archive, Reference("tow", release=1)), "https://example.org")
    store = pooch.create(tmp_path / "pooch", base_url="")
    store.load_registry(io.StringIO(listed))
    assert sorted(store.registry) == [f"{run}.nc" for run in RUNS]
    assert store.get_url("fast.nc").endswith("/api/v1/campaigns/tow/runs/fast@v2/data.nc")

    def copying(run):
        return lambda url, path, *_: shutil.copy(archive.run("tow", run).files["run.nc"].path, path)

    store.fetch("fast.nc", downloader=copying("fast"))
    with pytest.raises(ValueError, match="does not match"):
        store.fetch("slow.nc", downloader=copying("fast"))


def test_a_report_is_reproduced_from_the_bag_alone(archive, cli, bag, tmp_path, monkeypatch):
    withdraw_run(archive, archive.run("tow", "again"), Authorship("tester", "Loose cell"))
    cli("release", "tow")
    report, same = tmp_path / "report.pdf", bag("tow@1")
    cli("report", "tow", "-o", report)
    revise_run(archive, archive.run("tow", "slow"), {"window_end": 1.0}, BY)
    later = bag()
    monkeypatch.setenv("TANKBOOK_HOME", str(tmp_path / "nowhere"))
    found = json.loads(cli("reproduce", report, "--bag", same, "--json").stdout)
    assert found["reproduced"]
    assert found["numbers"] > 50
    assert "not hold tow/slow@v1" in cli("reproduce", report, "--bag", later, status=1).stdout
    assert not (tmp_path / "nowhere").exists()


@pytest.mark.parametrize("campaign", ["ntnu-flume", "odu-piv"])
def test_real_campaigns_come_through_a_bag_byte_for_byte(archive, other, bag, shared, campaign):
    assert not take(archive, shared / "data" / campaign).refused
    make_release(archive, campaign, BY)
    assert not taken(other, bag(f"{campaign}@1")).refused
    ours, theirs = (
        {(run.id, name): f.sha512 for run in each.runs(campaign) for name, f in run.files.items()}
        for each in (archive, other)
    )
    assert ours == theirs
