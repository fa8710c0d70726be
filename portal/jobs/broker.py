"""Huey's queue: a SQLite file in the home, or Redis across machines."""

from django.conf import settings
from huey import Huey, RedisHuey, SqliteHuey


def _connect() -> Huey:
    if settings.TANKBOOK.redis_url:
        return RedisHuey("tankbook", url=settings.TANKBOOK.redis_url, results=False)
    filename = str(settings.HOME.path / "queue.sqlite3")
    return SqliteHuey("tankbook", filename=filename, timeout=30, results=False)


huey = _connect()
