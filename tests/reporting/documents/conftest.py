import shutil

import pytest

from archive.archive import Archive
from archive.home import Home
from reporting.documents.issuing import issue
from tests.deposits import BY
from tests.documents import deposit


@pytest.fixture
def archive(home):
    return Archive(Home(home))


@pytest.fixture
def tow(archive, tmp_path):
    """Deposits the synthetic campaign, with some keys of its description changed."""
    return lambda **changes: deposit(archive, tmp_path / "deposit", **changes)


@pytest.fixture(scope="session")
def issued_home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("issued")
    archive = Archive(Home(folder / "home"))
    deposit(archive, folder / "deposit", client="Société Ωμέγα, Łódź")
    return archive.home.path, issue(archive, "tow", BY).pdf.read_bytes()


@pytest.fixture
def issued_pdf(issued_home, home):
    """The first issue of the synthetic campaign, with a copy of its archive as the home."""
    shutil.copytree(issued_home[0], home, dirs_exist_ok=True)
    return issued_home[1]
