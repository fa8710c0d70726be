"""Huey's queue: a SQLite file in the home, or Redis across machines."""

import importlib

from django.conf import settings
from huey import Huey, RedisHuey, SqliteHuey


def _connect() -> Huey:
    if settings.TANKBOOK.redis_url:
        # Without these limits, a queue that has fallen silent would hold up a page for minutes.
        pool = importlib.import_module("redis").ConnectionPool.from_url(
            settings.TANKBOOK.redis_url, socket_connect_timeout=5, socket_timeout=10
        )
        return RedisHuey("tankbook", connection_pool=pool, results=False)
    filename = str(settings.HOME.path / "queue.sqlite3")
    return SqliteHuey("tankbook", filename=filename, timeout=30, results=False)


huey = _connect()
