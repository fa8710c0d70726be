import shutil

import pytest

from archive.archive import Archive
from archive.fixity import list_unlisted, verify
from archive.ocfl.store import DamageError
from archive.runs import revise_run
from formats.findings import RefusalError
from tests.deposits import BY, ocfl_faults, take, write_deposit


@pytest.fixture
def run_folder(archive, folder):
    take(archive, write_deposit(folder))
    revise_run(archive, archive.run("tow", "r1"), {"notes": "second version"}, BY)
    return archive.store.folder("urn:tankbook:tow/r1")


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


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
    assert "lost" in {finding.code for finding in verify(archive).findings}
    with pytest.raises(DamageError, match="gone"):
        list(archive.runs("tow"))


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
