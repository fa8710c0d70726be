import json
import shutil

import pytest

from archive.archive import Archive
from archive.authorship import Authorship
from archive.bags.writing import pack
from archive.fixity import Audit, list_unlisted, verify
from archive.ocfl.store import DamageError
from archive.preservation.log import Log
from archive.references import Reference
from archive.releases.contents import Contents
from archive.runs import revise_run, withdraw_run
from formats.findings import RefusalError
from tests.deposits import BY, flip_a_bit, ocfl_faults

pytestmark = pytest.mark.usefixtures("no_flushing")


def test_a_changed_bit_in_any_file_of_an_object_is_found_and_named(archive, run_folder):
    files = [path for path in run_folder.rglob("*") if path.is_file()]
    assert len(files) == 11
    for path in files:
        assert verify(archive).findings == ()
        flip_a_bit(path)
        (finding,) = verify(archive).findings
        assert str(path).startswith(str(archive.home.archive / finding.file))
        assert finding.place == "of tow/r1"
        flip_a_bit(path)


def test_the_loss_of_any_file_is_found(archive, run_folder, tmp_path):
    for path in [path for path in archive.home.archive.rglob("*") if path.is_file()]:
        path.rename(tmp_path / "aside")
        assert verify(Archive(archive.home)).findings, path
        (tmp_path / "aside").rename(path)


def test_ocfl_py_sees_damage_too(archive, run_folder):
    flip_a_bit(run_folder / "v1/content/run.nc")
    assert ocfl_faults(archive.home.archive)


@pytest.mark.parametrize("place", [".", "v1/content", "..", "../../../.."])
def test_a_stray_file_is_found(archive, run_folder, place):
    (run_folder / place / "notes.txt").write_text("left here")
    (finding,) = verify(archive).findings
    assert (finding.code, finding.file.rpartition("/")[2]) == ("stray", "notes.txt")


def test_a_vanished_run_is_found_and_never_passed_over(archive, run_folder):
    shutil.rmtree(run_folder)
    assert [finding.code for finding in verify(archive).findings] == ["lost"]
    with pytest.raises(DamageError, match="gone"):
        list(archive.runs("tow"))


def test_an_archive_without_its_ledger_is_not_called_empty(archive, run_folder, cli):
    archive.store.ledger.path.unlink()
    assert "ledger.txt" in cli("list", status=1).stderr


def test_a_list_shows_what_is_sound_and_names_the_rest(run_folder, cli):
    shutil.rmtree(run_folder)
    listed = cli("list", "tow", status=1)
    assert "r2" in listed.stdout
    assert "tow/r1" in listed.stderr
    assert "findings" in json.loads(cli("list", "tow", "--json", status=1).stdout)


def test_an_object_put_back_to_an_older_version_is_found(archive, run_folder):
    shutil.rmtree(run_folder / "v2")
    for name in ("inventory.json", "inventory.json.sha512"):
        shutil.copy(run_folder / "v1" / name, run_folder / name)
    assert verify(archive).findings
    with pytest.raises(DamageError):
        archive.run("tow", "r1")


def test_damaged_samples_or_metadata_give_no_numbers(archive, run_folder):
    run = archive.run("tow", "r1")
    samples = run.recording.find("Fx")[1].values
    path = run.files["run.nc"].path
    data = bytearray(path.read_bytes())
    data[data.index(samples[:].tobytes()) + 9] ^= 1
    path.write_bytes(data)
    with pytest.raises(RefusalError, match="damaged"):
        samples[:]
    flip_a_bit(run.files["run.json"].path)
    with pytest.raises(DamageError, match=r"run\.json has changed"):
        archive.run("tow", "r1")


def test_a_lost_ledger_is_written_again_from_the_objects(archive, run_folder):
    archive.store.ledger.path.unlink()
    reopened = Archive(archive.home)
    assert list_unlisted(reopened) == 4
    assert reopened.run_ids("tow") == ["r1", "r2"]
    assert verify(reopened).findings == ()


def test_a_ledger_line_that_was_cut_short_counts_for_nothing(archive, run_folder):
    with archive.store.ledger.path.open("a") as ledger:
        ledger.write("2025-03-14T09:30:00Z urn:tankbook:tow/ghost v1")
    revise_run(archive, archive.run("tow", "r2"), {"notes": "after the cut"}, BY)
    reopened = Archive(archive.home)
    assert reopened.run_ids("tow") == ["r1", "r2"]
    assert verify(reopened).findings == ()


def test_an_audit_is_logged_and_the_next_can_leave_out_what_it_checked(archive, run_folder, cli):
    first = json.loads(cli("verify", "--json").stdout)
    stored = archive.home.archive.glob("*/*/*/*/v*/content/**/*")
    sizes = [path.stat().st_size for path in stored if path.is_file()]
    assert (first["objects"], first["files"], first["size"]) == (3, len(sizes), sum(sizes))
    assert "of 0 objects" in cli("verify", "--older-than", 30).stdout
    revise_run(archive, archive.run("tow", "r2"), {"notes": "new"}, BY)
    shutil.rmtree(run_folder)
    assert "of 2 objects" in cli("verify", "--older-than", 30, status=1).stdout
    log = Log(archive.home).events()
    assert [(each.objects, bool(each.faults)) for each in log] == [(3, 0), (0, 0), (2, 1)]


def test_an_old_check_falls_due(archive, run_folder):
    verify(archive)
    checked = archive.home.audits / "checked.txt"
    checked.write_text(checked.read_text() + "urn:tankbook:tow/r2 v1 86400.000000\n")
    assert Audit.begin(archive.store, "tester", 30).due() == ["urn:tankbook:tow/r2"]


def test_an_interrupted_audit_goes_on_and_forgets_nothing(archive, run_folder, cli):
    flip_a_bit(run_folder / "v1/content/run.nc")

    def interrupt(done, total, name):
        if name == "tow/r1":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        verify(archive, interrupt)
    assert Audit.unfinished(archive.store).due() == ["urn:tankbook:tow/r2"]
    audit = json.loads(cli("verify", "--resume", "--json", status=1).stdout)
    assert (audit["objects"], [each["code"] for each in audit["findings"]]) == (3, ["changed"])
    assert Audit.unfinished(archive.store) is None


def test_what_is_known_to_be_damaged_is_refused_until_it_is_sound(
    archive, run_folder, cli, tmp_path
):
    """No checksum inside the file covers this damage, and the analysis is in the cache."""
    path = run_folder / "v1/content/run.nc"
    sound = path.read_bytes()
    uses = [("analyze", "summary", "tow/r1"), ("export", "tow/r1", "-o", tmp_path / "r1.csv")]
    cli(*uses[0])
    path.write_bytes(sound + b"\0")
    cli("verify", status=1)
    for use in uses:
        assert "verify --repair" in cli(*use, status=1).stderr
    cli("analyze", "summary", "tow/r2")
    path.write_bytes(sound)
    cli("verify", "--older-than", 30)
    for use in uses:
        cli(*use)


def test_damage_that_a_reader_meets_is_known_to_all(archive, run_folder):
    flip_a_bit(run_folder / "v1/content/run.nc")
    with pytest.raises(DamageError):
        archive.run("tow", "r1").files["run.nc"].verify()
    with pytest.raises(DamageError):
        _ = Archive(archive.home).run("tow", "r1").recording
    with pytest.raises(DamageError):
        pack(archive, Contents.of(archive, Reference("tow")), {})
    gone = withdraw_run(archive, archive.run("tow", "r1"), Authorship("tester", "Damaged"))
    assert gone.manifest.withdrawn == "Damaged"


def test_an_inventory_that_was_edited_is_not_believed(archive, run_folder):
    path = run_folder / "inventory.json"
    path.write_text(path.read_text().replace("tester", "forger"))
    verify(archive)
    with pytest.raises(DamageError):
        archive.run("tow", "r1")
