"""Whole addresses, for links that leave the site."""

from django.conf import settings
from django.http import HttpRequest


def absolute(request: HttpRequest, path: str) -> str:
    """Under ``TANKBOOK_URL`` where that is set, whatever host the request named."""
    site = settings.TANKBOOK.url
    return site + path if site else request.build_absolute_uri(path)


def site_of(request: HttpRequest) -> str:
    """With no slash at its end."""
    return absolute(request, "/").removesuffix("/")
