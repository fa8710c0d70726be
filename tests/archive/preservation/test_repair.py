import json
import shutil

import pytest

from archive.archive import Archive
from archive.fixity import verify
from archive.home import Home
from archive.preservation.log import Log
from archive.preservation.repair import repair
from archive.runs import revise_run
from tests.deposits import BY, contents, flip_a_bit, table, take, write_deposit

pytestmark = pytest.mark.usefixtures("no_flushing")

SAMPLES = "v1/content/run.nc"


@pytest.fixture
def good(archive, run_folder, tmp_path, cli):
    cli("replicate", tmp_path / "copy")
    return contents(archive.home.archive)


def test_any_file_that_is_lost_or_changed_comes_back(archive, run_folder, good, tmp_path):
    root = archive.home.archive
    of_root = [root / name for name in good if len(name.parts) < 4]
    of_run = [path for path in run_folder.rglob("*") if path.is_file()]
    harms = [(path.unlink, path) for path in of_root + of_run]
    harms += [(lambda path=path: flip_a_bit(path), path) for path in of_run]
    for harm, path in harms:
        harm()
        opened = Archive(archive.home)
        assert not repair(opened, [str(tmp_path / "copy")], "tester", verify(opened)).faults, path
        assert contents(root) == good, path


def test_a_repair_is_logged_and_keeps_what_it_replaced(archive, run_folder, good, cli, tmp_path):
    flip_a_bit(run_folder / SAMPLES)
    bad = (run_folder / SAMPLES).read_bytes()
    (run_folder / "v2/notes").mkdir()
    (run_folder / "v2/notes/mine.txt").write_text("left here")
    (archive.home.archive / "abc/def").mkdir(parents=True)
    told = cli("verify", "--repair").stdout
    assert "no fault left" in told
    assert "--repair" not in told
    assert contents(archive.home.archive) == good
    assert set(contents(archive.home.audits / "set-aside").values()) == {bad, b"left here"}
    [restored] = (f for f in Log(archive.home).events()[-1].findings if f.code == "restored")
    assert restored.file.endswith(SAMPLES)
    assert str(tmp_path / "copy") in restored.message
    cli("analyze", "summary", "tow/r1")
    cli("verify")


@pytest.mark.parametrize("with_its_lines", [False, True])
def test_a_vanished_run_comes_back(archive, run_folder, good, cli, with_its_lines):
    shutil.rmtree(run_folder)
    if with_its_lines:
        ledger = archive.store.ledger.path
        ledger.write_text(ledger.read_text().splitlines(keepends=True)[0])
    cli("verify", "--repair")
    assert contents(archive.home.archive) == good


@pytest.mark.parametrize("garbled", ["tow/r3 v1", "tow/r2 v9", "tow/r2 w1", "to!/r2 v1"])
def test_a_garbled_ledger_is_corrected_for_every_process(archive, good, cli, garbled):
    revise_run(archive, archive.run("tow", "r1"), {"notes": "newer than the copy"}, BY)
    ledger = archive.store.ledger.path
    sound = ledger.read_text()
    ledger.write_text(sound.replace("tow/r2 v1", garbled))
    open_meanwhile = Archive(archive.home)
    open_meanwhile.run_ids("tow")
    cli("verify", "--repair")
    assert ledger.read_text() == sound
    assert [run.id for run in open_meanwhile.runs("tow")] == ["r1", "r2"]


def test_a_damaged_copy_is_passed_over(archive, run_folder, good, cli, tmp_path):
    cli("replicate", tmp_path / "second")
    flip_a_bit(tmp_path / "copy" / run_folder.relative_to(archive.home.archive) / SAMPLES)
    (run_folder / SAMPLES).write_bytes(b"")
    result = cli("verify", "--repair", "--from", tmp_path / "copy", "--json", status=1)
    assert "No copy has it" in json.loads(result.stdout)["repair"]["findings"][0]["message"]
    cli("analyze", "summary", "tow/r1", status=1)
    shutil.rmtree(tmp_path / "copy")
    assert "not mounted" in cli("verify", "--repair").stderr
    assert contents(archive.home.archive) == good


def test_an_old_copy_never_rolls_a_run_back(archive, run_folder, good, cli):
    revise_run(archive, archive.run("tow", "r1"), {"notes": "newer than the copy"}, BY)
    newer = contents(archive.home.archive)
    flip_a_bit(run_folder / SAMPLES)
    (run_folder / "inventory.json").unlink()
    cli("verify", "--repair")
    assert contents(archive.home.archive) == newer
    shutil.rmtree(run_folder)
    cli("verify", "--repair", status=1)
    assert not run_folder.exists()


def test_a_run_of_the_same_name_in_another_archive_is_not_taken(archive, run_folder, tmp_path, cli):
    other = Archive(Home(tmp_path / "other"))
    (write_deposit(tmp_path / "theirs") / "r2.csv").write_text(table(7))
    take(other, tmp_path / "theirs")
    other.store.ledger.path.write_text("1999" + other.store.ledger.path.read_text()[4:])
    shutil.rmtree(archive.store.folder("urn:tankbook:tow/r2"))
    cli("verify", "--repair", "--from", other.home.path, status=1)
    assert not archive.store.folder("urn:tankbook:tow/r2").exists()
