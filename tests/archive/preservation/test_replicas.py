import json
import shutil

import pytest

from archive.archive import Archive
from archive.home import Home
from archive.preservation.log import Log
from archive.preservation.places import Folder
from archive.preservation.replicas import replicate
from archive.runs import revise_run
from tests.deposits import BY, contents, flip_a_bit, ocfl_faults, table, take, write_deposit

pytestmark = pytest.mark.usefixtures("no_flushing", "run_folder")


@pytest.fixture
def copy(tmp_path):
    return tmp_path / "copy"


def twin(path, archive, copy):
    return copy / path.relative_to(archive.home.archive)


def written(result):
    return json.loads(result.stdout)["copies"][0]["files"]


def test_a_replica_is_the_same_bytes_and_only_what_is_new_is_written(archive, copy, cli):
    assert written(cli("replicate", copy, "--json")) == len(contents(copy))
    assert written(cli("replicate", "--json")) == 0
    revise_run(archive, archive.run("tow", "r2"), {"notes": "new"}, BY)
    assert written(cli("replicate", "--quick", "--json")) == 6
    assert contents(copy) == contents(archive.home.archive)
    assert copy.stat().st_mode & 0o077 == 0


def test_damage_to_any_file_never_reaches_a_good_copy(archive, run_folder, copy, cli):
    cli("replicate", copy)
    good = contents(copy)
    for path in [path for path in run_folder.rglob("*") if path.is_file()]:
        flip_a_bit(path)
        cli("replicate", status=int("content" in path.parts))
        assert contents(copy) == good, path
        flip_a_bit(path)
    shutil.rmtree(run_folder)
    assert "tow/r1" in cli("replicate", status=1).stderr
    archive.store.ledger.path.write_text("")
    assert "verify --repair" in cli("replicate", status=1).stderr
    assert contents(copy) == good


def test_a_damaged_object_stays_out_and_the_replica_is_valid(archive, run_folder, copy, cli):
    flip_a_bit(run_folder / "v1/content/run.nc")
    assert "was not copied" in cli("replicate", copy / "archive", status=1).stderr
    assert archive.run("tow", "r1").files["run.nc"].is_known_damaged
    assert Archive(Home(copy)).run_ids("tow") == ["r2"]
    assert ocfl_faults(copy / "archive") == []


def test_a_damaged_replica_is_mended(archive, run_folder, copy, cli):
    cli("replicate", copy)
    flip_a_bit(twin(run_folder, archive, copy) / "v1/content/run.nc")
    (twin(run_folder, archive, copy) / "inventory.json").unlink()
    assert written(cli("replicate", "--json")) == 2
    assert contents(copy) == contents(archive.home.archive)


def test_what_is_committed_meanwhile_is_left_for_the_next_time(archive, copy):
    before = contents(archive.home.archive)

    def commit(done, total, name):
        revise_run(archive, archive.run("tow", "r2"), {"notes": name}, BY)

    assert not replicate(archive.store, Folder(copy), "tester", commit).findings
    assert contents(copy) == before


def test_storage_that_alters_what_it_is_given_is_found_out(archive, copy):
    class Faulty(Folder):
        def put(self, name, content):
            super().put(name, content)
            if name.endswith("run.nc"):
                flip_a_bit(self.path / name)

    [fault] = replicate(archive.store, Faulty(copy), "tester").faults
    assert fault.code == "bad-copy"
    assert not (copy / "ledger.txt").exists()
    assert Log(archive.home).events()[-1].faults == [fault]


@pytest.mark.parametrize("flags", [(), ("--quick",)])
def test_the_copy_of_another_archive_is_left_alone(archive, folder, tmp_path, cli, flags):
    other = Archive(Home(tmp_path / "other"))
    (write_deposit(folder, runs=["r1"]) / "r1.csv").write_text(table(7))
    take(other, folder)
    other.store.ledger.path.write_text("1999" + other.store.ledger.path.read_text()[4:])
    before = contents(other.home.archive)
    assert "another object" in cli("replicate", other.home.archive, *flags, status=1).stderr
    assert contents(other.home.archive) == before


def test_unfit_places_are_refused(archive, copy, tmp_path, cli):
    cli("replicate", status=2)
    (tmp_path / "papers").mkdir()
    (tmp_path / "papers/README.txt").write_text("mine")
    for place in (tmp_path / "papers", archive.home.archive / "copy", archive.home.path, "ftp://x"):
        cli("replicate", place, status=1)
    assert (tmp_path / "papers/README.txt").read_text() == "mine"
    cli("replicate", copy)
    shutil.rmtree(copy)
    assert "Mount its disk" in cli("replicate", status=1).stderr
    assert not copy.exists()


def test_a_file_that_a_replica_cannot_read_is_written_again(archive, run_folder, copy, cli):
    cli("replicate", copy)
    unreadable = twin(run_folder / "v1/content/run.nc", archive, copy)
    unreadable.unlink()
    unreadable.symlink_to(unreadable)
    cli("replicate")
    assert contents(copy) == contents(archive.home.archive)


def test_the_list_of_replicas_may_be_saved_by_any_editor_as_utf_8(archive, copy, cli):
    cli("replicate", copy)
    archive.home.replicas.write_text(f"{copy}\r\n", encoding="utf-8-sig")
    cli("replicate")
    archive.home.replicas.write_text(f"{copy}\r\n", encoding="utf-16")
    assert "UTF-8" in cli("replicate", status=1).stderr
