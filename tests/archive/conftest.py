import pytest

from archive.archive import Archive
from archive.home import Home


@pytest.fixture
def archive(home):
    return Archive(Home(home))


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "deposit"
