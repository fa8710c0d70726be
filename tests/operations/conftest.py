"""A site as the guide sets it up: nginx, two web servers, PostgreSQL and Redis, on loopback."""

import pytest

from tests import servers
from tests.operations.front import Front
from tests.portal.support import synthetic
from tests.portal.support.live import LiveSite, Server


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """It has no workers. Its `web` is the two servers behind nginx."""
    folder = tmp_path_factory.mktemp("production")
    front = Front(folder)
    with servers.postgresql() as database, servers.redis() as queue:
        front.variables = variables = {
            "TANKBOOK_URL": front.url,
            "TANKBOOK_NGINX_DOWNLOADS": "1",
            "TANKBOOK_DATABASE_URL": database,
            "TANKBOOK_REDIS_URL": queue,
            "TANKBOOK_WEB_PROCESSES": "1",
            "TANKBOOK_WORKERS": "1",
            "TANKBOOK_JOB_LEASE_SECONDS": "4",
        }
        serve = ("-m", "tankbook", "serve", "--no-workers", "--port", "0")
        with (
            LiveSite(folder, synthetic.build(folder / "synthetic"), *serve, **variables) as one,
            Server(one.home.path, *serve, **variables) as other,
            front.before(one, other),
        ):
            yield front
            assert "Traceback" not in one.log + other.log
