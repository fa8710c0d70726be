"""Computed results on disk, under the digest of all that they depend on."""

import hashlib
import json
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

_COMPUTING_PACKAGES = ("reporting", "archive", "formats", "tankstats")


@cache
def software() -> dict[str, str]:
    return {name: version(name) for name in ("tankbook", "numpy", "scipy")}


@cache
def _code_stamp() -> str:
    """Changes with the code, so that a corrected method never answers from an old cache.

    It is the same wherever and whenever the code was installed, since hosts share one cache.
    """
    root, digest = Path(__file__).parents[1], hashlib.sha256()
    files = (path for name in _COMPUTING_PACKAGES for path in (root / name).rglob("*.*"))
    for path in sorted(files):
        if "__pycache__" not in path.parts and path.is_file():
            digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def key(*dependencies: Any) -> str:
    """Of `dependencies`, which are JSON, and of the software."""
    text = json.dumps([dependencies, software(), _code_stamp()])
    return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class Cache:
    """It may be deleted, full or read-only at any time. With no folder, nothing is kept."""

    folder: Path | None = None

    def get(self, name: str) -> bytes | None:
        if self.folder is None:
            return None
        try:
            stored = (self.folder / name[:2] / name).read_bytes()
        except OSError:
            return None
        digest, data = stored[:32], stored[32:]
        return data if hashlib.sha256(data).digest() == digest else None

    def fetch(self, name: str, compute: Callable[[], bytes]) -> bytes:
        """What is kept under `name`, a `key` with an ending; or else `compute` it and keep that."""
        data = self.get(name)
        if data is None:
            data = compute()
            if self.folder is not None:
                _keep(self.folder / name[:2] / name, data)
        return data


def _keep(path: Path, data: bytes) -> None:
    temporary = path.with_name(uuid.uuid4().hex)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            temporary.write_bytes(hashlib.sha256(data).digest() + data)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)


NO_CACHE = Cache()
