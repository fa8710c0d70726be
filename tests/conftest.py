"""What all tests share: the real data, seeded property tests, and a home of their own."""

import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from tankbook.cli import tankbook

settings.register_profile("tankbook", derandomize=True, deadline=None, max_examples=40)
settings.load_profile("tankbook")

SHARED = Path(os.environ.get("TANKBOOK_TEST_DATA", Path(__file__).parents[2] / "shared")).resolve()


@pytest.fixture(scope="session")
def shared():
    """The folder that holds ``data/`` and ``reference/``."""
    if not (SHARED / "data").is_dir():
        pytest.skip(f"no real data in {SHARED}; set TANKBOOK_TEST_DATA")
    return SHARED


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """``TANKBOOK_HOME`` for this test alone, so that no test touches a real archive."""
    monkeypatch.setenv("TANKBOOK_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def cli():
    """Runs ``tankbook ARGUMENTS``, and checks its exit status. A traceback fails the test."""

    def run(*arguments, status=0):
        result = CliRunner().invoke(tankbook, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


def pytest_sessionfinish(session):
    """In CI, with the real data at hand, a skipped test is a failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and SHARED.is_dir() and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
