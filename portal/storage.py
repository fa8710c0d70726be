"""The archive and the cache of results that this site serves."""

from functools import lru_cache

from django.conf import settings

from archive.archive import Archive
from reporting.cache import Cache

_opened = lru_cache(maxsize=1)(Archive)


def archive() -> Archive:
    """For a visitor's request, ask `portal.access` first."""
    return _opened(settings.HOME)


def cache() -> Cache:
    return Cache(settings.HOME.cache)
