"""Huey's queue: a SQLite file in the home, or Redis across machines."""

import importlib
import sqlite3

from django.conf import settings
from huey import Huey, RedisHuey, SqliteHuey

from formats.findings import RefusalError, error
from portal.startup import is_damaged_sqlite


def _connect() -> Huey:
    if settings.TANKBOOK.redis_url:
        # Without these limits, a queue that has fallen silent would hold up a page for minutes.
        pool = importlib.import_module("redis").ConnectionPool.from_url(
            settings.TANKBOOK.redis_url, socket_connect_timeout=5, socket_timeout=10
        )
        return RedisHuey("tankbook", connection_pool=pool, results=False)
    filename = str(settings.HOME.path / "queue.sqlite3")
    try:
        return SqliteHuey("tankbook", filename=filename, timeout=30, results=False)
    except sqlite3.Error as fault:
        remedy = "Check the free space and permissions in TANKBOOK_HOME."
        if is_damaged_sqlite(fault):
            remedy = "Stop the portal and delete it. No job is lost by that."
        message = f"The queue cannot be used ({fault}). {remedy}"
        raise RefusalError(error("no-queue", message, file=filename)) from fault


huey = _connect()
