import shutil

import pytest

from archive.archive import Archive
from archive.home import Home
from archive.runs import revise_run
from tests.deposits import BY, take, write_deposit


@pytest.fixture
def archive(home):
    return Archive(Home(home))


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "deposit"


@pytest.fixture(scope="session")
def _two_versions(tmp_path_factory):
    folder = tmp_path_factory.mktemp("two-versions")
    archive = Archive(Home(folder / "home"))
    take(archive, write_deposit(folder / "deposit"))
    revise_run(archive, archive.run("tow", "r1"), {"notes": "second version"}, BY)
    return archive.home.archive


@pytest.fixture
def run_folder(archive, _two_versions):
    """Fills the archive with runs r1 and r2, and gives the folder of r1, which has two versions."""
    shutil.copytree(_two_versions, archive.home.archive)
    return archive.store.folder("urn:tankbook:tow/r1")


@pytest.fixture
def no_flushing(monkeypatch):
    """For tests of many writes, none of which cuts the power."""
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
