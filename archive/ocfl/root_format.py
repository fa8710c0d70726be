"""``format.json``: the version of Tankbook's format that the whole storage root needs."""

import json
from pathlib import Path

from formats.findings import RefusalError, error
from formats.manifest import FORMAT_VERSION
from formats.model import Model

NAME = "format.json"


class RootFormat(Model):
    """``format.json``. A Tankbook raises this number before it writes anything of a new format."""

    format_version: int


def current() -> bytes:
    return RootFormat(format_version=FORMAT_VERSION).model_dump_json().encode() + b"\n"


def stated(content: bytes) -> int | None:
    """None if the file is damaged. A newer format may have more keys."""
    try:
        return int(json.loads(content)["format_version"])
    except (ValueError, LookupError, TypeError):
        return None


def require_known(version: int | None, where: str) -> None:
    if version and version > FORMAT_VERSION:
        message = (
            f"It is in format {version}, and this Tankbook reads up to {FORMAT_VERSION}. "
            "Nothing was changed. Upgrade Tankbook."
        )
        raise RefusalError(error("newer-format", message, file=where))


def require_known_root(root: Path) -> None:
    try:
        content = (root / NAME).read_bytes()
    except OSError:
        return
    require_known(stated(content), str(root))
