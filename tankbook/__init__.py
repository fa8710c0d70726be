"""Tankbook's public Python interface: read a file, open an archive, run an analysis."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tankbook.interface import Archive, RefusalError, analyze, open_archive, read

__all__ = ["Archive", "RefusalError", "analyze", "open_archive", "read"]


def __getattr__(name: str) -> Any:
    """The interface loads when it is first used, so that the command starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'tankbook' has no attribute {name!r}")
    return getattr(importlib.import_module("tankbook.interface"), name)


def __dir__() -> list[str]:
    return __all__
