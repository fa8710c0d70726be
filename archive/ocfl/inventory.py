"""An object's inventory: its versions, their files, and where the bytes lie."""

import hashlib
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from typing import Literal, Self
from urllib.parse import quote

from pydantic import BaseModel, ConfigDict, Field, model_validator

NAME = "inventory.json"
SIDECAR = "inventory.json.sha512"


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, validate_by_name=True, serialize_by_alias=True)


class User(_Part):
    name: str
    address: str


class Version(_Part):
    created: datetime
    message: str
    user: User
    state: dict[str, list[str]]

    @property
    def digests(self) -> dict[str, str]:
        """The digest of each file, by name."""
        return {name: digest for digest, names in self.state.items() for name in names}


class Inventory(_Part):
    id: str
    type: str = "https://ocfl.io/1.1/spec/#inventory"
    digest_algorithm: Literal["sha512"] = Field("sha512", alias="digestAlgorithm")
    head: str = "v0"
    manifest: dict[str, list[str]] = {}
    versions: dict[str, Version] = {}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        names = {f"v{number + 1}" for number in range(len(self.versions))}
        if set(self.versions) != names or self.head != f"v{len(names)}":
            raise ValueError("its versions are not numbered from v1 to its head")
        if any(not self.manifest.get(d) for each in self.versions.values() for d in each.state):
            raise ValueError("a version has a file that the manifest lacks")
        paths = (PurePosixPath(path) for paths in self.manifest.values() for path in paths)
        if any(path.is_absolute() or ".." in path.parts for path in paths):
            raise ValueError("its manifest points outside the object")
        return self

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Raises `OSError` or `ValueError`."""
        return cls.model_validate_json((folder / NAME).read_bytes())

    @property
    def newest(self) -> int:
        return len(self.versions)

    def version(self, number: int) -> Version:
        return self.versions[f"v{number}"]

    @property
    def contents(self) -> dict[str, str]:
        """The digest of each stored file, by its path in the object's folder."""
        return {path: digest for digest, paths in self.manifest.items() for path in paths}

    def as_of(self, number: int) -> Self:
        """As it was when that version was the newest."""
        versions = {f"v{n}": self.version(n) for n in range(1, number + 1)}
        stored = self.manifest.items()
        manifest = {d: paths for d, paths in stored if paths[0].partition("/")[0] in versions}
        earlier = {"head": f"v{number}", "manifest": manifest, "versions": versions}
        return self.model_copy(update=earlier)

    def leads_to(self, later: Self) -> bool:
        """Whether `later` has this history, and perhaps more."""
        return self.newest <= later.newest and later.as_of(self.newest) == self

    def extended(
        self, digests: dict[str, str], content: dict[str, str], who: str, why: str
    ) -> Self:
        """With one more version, of the files in `digests`; `content` places its new bytes."""
        head = f"v{self.newest + 1}"
        state: dict[str, list[str]] = {}
        for name, digest in sorted(digests.items()):
            state.setdefault(digest, []).append(name)
        version = Version(
            created=datetime.now(UTC).replace(microsecond=0),
            message=why,
            user=User(name=who, address=f"urn:tankbook-user:{quote(who, safe='')}"),
            state=state,
        )
        added = {digest: [f"{head}/content/{name}"] for digest, name in content.items()}
        return self.model_copy(
            update={
                "head": head,
                "manifest": self.manifest | added,
                "versions": self.versions | {head: version},
            }
        )

    def files(self) -> dict[str, bytes]:
        return files_of(self.model_dump_json(indent=1).encode() + b"\n")


def files_of(inventory: bytes) -> dict[str, bytes]:
    """The inventory and its sidecar, as they are written."""
    return {NAME: inventory, SIDECAR: sidecar(inventory)}


def parsed(inventory: bytes | None) -> Inventory | None:
    try:
        return Inventory.model_validate_json(inventory or b"")
    except ValueError:
        return None


def read_intact(folder: Path) -> Inventory | None:
    return parsed((folder / NAME).read_bytes()) if is_intact(folder) else None


def is_intact(folder: Path) -> bool:
    """Whether the inventory in `folder` is there, and matches its sidecar."""
    try:
        return (folder / SIDECAR).read_bytes() == sidecar((folder / NAME).read_bytes())
    except OSError:
        return False


def sidecar(inventory: bytes) -> bytes:
    return f"{hashlib.sha512(inventory).hexdigest()} {NAME}\n".encode()
