"""A pytest plugin, for ``make test-postgresql``: the tests that use the database, on PostgreSQL."""

import os
import re
from contextlib import ExitStack

import pytest

from tests import servers


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config):
    """Before Django reads its settings. The workers of xdist inherit the address."""
    if "PYTEST_XDIST_WORKER" not in os.environ:
        stack = ExitStack()
        early_config.add_cleanup(stack.close)
        try:
            os.environ["TANKBOOK_DATABASE_URL"] = stack.enter_context(servers.postgresql())
        except pytest.skip.Exception as absent:
            raise pytest.UsageError(absent.msg) from None


def pytest_collection_modifyitems(items):
    items[:] = filter(_is_about_the_database, items)


def _is_about_the_database(item):
    """Printing and drawing take long, and are the same on both."""
    if re.search(r"pdf|\.svg|\.png|/test_reports", item.nodeid):
        return False
    uses_it = {"db", "transactional_db"} & set(item.fixturenames)
    return bool(uses_it or item.get_closest_marker("django_db"))
