"""The portal in this process, and as a live site in a browser.

Django is set up here, with a throw-away home, so that the other tests need no settings.
"""

import atexit
import os
import shutil
import tempfile
from unittest import mock

import pytest
from django.apps import apps

from portal.startup import set_up

if not apps.ready:
    _scratch = tempfile.mkdtemp(prefix="tankbook-tests-")
    atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
    with mock.patch.dict(os.environ, TANKBOOK_HOME=_scratch):
        set_up()

from tests.portal.support import browsing, synthetic
from tests.portal.support.live import LiveSite
from tests.portal.support.world import World


@pytest.fixture(scope="session")
def synthetic_home(tmp_path_factory):
    """Built once, and only ever copied."""
    return synthetic.build(tmp_path_factory.mktemp("synthetic"))


@pytest.fixture
def world(db, settings, home, synthetic_home):
    """This test's own copy of the synthetic archive, with an account for each role."""
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    settings.WHITENOISE_AUTOREFRESH = True
    return World(settings, home, synthetic_home)


@pytest.fixture(scope="session")
def live(tmp_path_factory, synthetic_home):
    """``tankbook serve`` with its workers, on a copy of that world that all tests share."""
    with LiveSite(tmp_path_factory.mktemp("live"), synthetic_home) as site:
        yield site


@pytest.fixture(scope="module")
def browser():
    """Playwright runs an event loop, so a module with a browser cannot use `world`."""
    with browsing.chromium() as started:
        yield started


@pytest.fixture
def visit(browser, live):
    """``visit(role)`` gives a page of the live site. A script error or a blocked load fails."""
    with browsing.Visits(browser, live) as visits:
        yield visits.open
