import subprocess
import sys
from pathlib import Path

import pytest

from archive.archive import Archive
from archive.fixity import verify
from archive.home import Home
from tests.deposits import ocfl_faults, table, take, write_deposit

ROOT = Path(__file__).parents[2]


def stored_source(archive):
    runs = [run.sources["r1.csv"].read_bytes().decode() for run in archive.runs("tow")]
    return runs[0] if runs else None


@pytest.mark.parametrize("how", ["kill", "full"])
@pytest.mark.parametrize("earlier", [None, table(0)], ids=["first version", "next version"])
def test_a_failure_at_any_step_leaves_a_write_whole_or_absent(
    tmp_path, folder, monkeypatch, how, earlier
):
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    homes = tmp_path / "homes"
    (homes / "before").mkdir(parents=True)
    write_deposit(folder, runs=["r1"])
    if earlier:
        take(Archive(Home(homes / "before")), folder)
    (folder / "r1.csv").write_text(table(1))
    driver = [sys.executable, "-m", "tests.archive.interrupted", how, folder, homes]
    subprocess.run(driver, cwd=ROOT, check=True)

    seen = set()
    for home in homes.glob("[0-9]*"):
        archive = Archive(Home(home))
        seen.add(stored_source(archive))
        if (home / "acknowledged").exists():
            assert stored_source(archive) == table(1), home
        if archive.home.archive.exists():
            assert verify(archive).findings == (), home
        assert not take(archive, folder, reason="Again").refused
        assert stored_source(archive) == table(1)
        assert archive.run("tow", "r1").version == (2 if earlier else 1)
        assert not list(archive.home.staging.glob("draft-*"))
    assert seen == {earlier, table(1)}
    assert ocfl_faults(*homes.glob("[0-9]*/archive")) == []


def test_writers_racing_for_the_same_runs_lose_nothing(folder, home):
    names = [f"r{number}" for number in range(12)]
    write_deposit(folder, runs=names)
    command = [sys.executable, "-m", "tankbook", "ingest", folder]
    writers = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [writer.wait() for writer in writers] == [0, 0, 0]
    archive = Archive(Home(home))
    assert [(run.id, run.version) for run in archive.runs("tow")] == [(name, 1) for name in names]
    assert verify(archive).findings == ()
