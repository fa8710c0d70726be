"""Campaigns and runs as the archive holds them: one version of each, read-only."""

import hashlib
import json
from collections.abc import Generator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from archive.ocfl import disk, root_format
from archive.ocfl.inventory import Inventory
from archive.ocfl.quick_sums import LARGE_BYTES, QuickSum
from archive.ocfl.store import Store, damaged
from archive.references import Reference
from formats.campaign import Campaign
from formats.cf.reader import stored_recording
from formats.manifest import CampaignManifest, RunManifest
from formats.recording import Recording

RUN_JSON = "run.json"
RUN_NC = "run.nc"
SOURCE = "source/"
CAMPAIGN_JSON = "campaign.json"
ATTACHMENTS = "attachments/"


@dataclass(frozen=True)
class StoredFile:
    object_id: str
    name: str
    location: Path
    """Where it lies, whatever its state. To read it, take `path`."""
    sha512: str
    store: Store | None = field(default=None, compare=False)
    """None for a file outside an archive."""

    @property
    def is_known_damaged(self) -> bool:
        return bool(self.store and self.store.damage.lists(self.object_id, self.location))

    @property
    def path(self) -> Path:
        self.refuse_if_damaged()
        return self.location

    def refuse_if_damaged(self) -> None:
        """From the moment the file is found damaged until it is found sound again."""
        if self.is_known_damaged:
            raise damaged(self.object_id, f"Its {self.name} was found to be damaged.")

    def read_bytes(self) -> bytes:
        """The content, checked against its digest."""
        data = self._existing().read_bytes()
        self._require_digest(hashlib.sha512(data).hexdigest())
        return data

    def copy_to(self, target: Path) -> None:
        """Copy the content, and check it against its digest on the way."""
        self._require_digest(disk.copy_hashing(self._existing(), target))

    def blocks(self) -> Generator[bytes]:
        """The content in pieces. The last is held back until all is known to be sound."""
        sums = self.store.quick_sums if self.store and self.size >= LARGE_BYTES else None
        known = sums.recall(self.sha512) if sums else None
        exact, quick, held = hashlib.sha512(), QuickSum(), b""
        with self._existing().open("rb") as file:
            while block := file.read(disk.BLOCK):
                quick.update(block)
                if not known:
                    exact.update(block)
                if held:
                    yield held
                held = block
        if not known:
            self._require_digest(exact.hexdigest())
            if sums:
                sums.remember(self.sha512, quick.digest())
        elif sums and quick.digest() != known:
            sums.forget(self.sha512)
            self.verify()
            raise damaged(self.object_id, f"Its {self.name} may have been misread.")
        yield held

    def verify(self) -> None:
        self._require_digest(disk.sha512(self._existing()))

    def _require_digest(self, digest: str) -> None:
        """`digest` is that of what was read. If it is wrong, every process comes to know."""
        if digest != self.sha512:
            if self.store:
                self.store.damage.add_changed(self.object_id, self.location)
            raise damaged(self.object_id, f"Its {self.name} has changed since it was stored.")

    @property
    def size(self) -> int:
        return (self.location if self.location.is_file() else self._existing()).stat().st_size

    def _existing(self) -> Path:
        if not self.path.is_file():
            raise damaged(self.object_id, f"Its {self.name} is missing.")
        return self.path


@dataclass(frozen=True)
class Change:
    """An entry of an object's history."""

    version: int
    when: datetime
    who: str
    why: str


@dataclass(frozen=True)
class StoredVersion:
    reference: Reference
    """With the version."""
    files: Mapping[str, StoredFile]
    history: tuple[Change, ...]
    """Of the whole object, oldest first."""

    @classmethod
    def of(cls, inventory: Inventory, store: Store, version: int) -> Self:
        folder, paths = store.folder(inventory.id), inventory.manifest
        files = {
            name: StoredFile(inventory.id, name, folder / paths[digest][0], digest, store)
            for name, digest in sorted(inventory.version(version).digests.items())
        }
        versions = ((n, inventory.version(n)) for n in range(1, inventory.newest + 1))
        history = tuple(Change(n, v.created, v.user.name, v.message) for n, v in versions)
        return cls(Reference.of_object(inventory.id, version), files, history)

    @property
    def id(self) -> str:
        return self.reference.run or self.reference.campaign

    @property
    def version(self) -> int:
        return self.reference.version or len(self.history)

    @property
    def change(self) -> Change:
        """The one that made this version."""
        return next(change for change in self.history if change.version == self.version)

    def files_in(self, folder: str) -> dict[str, StoredFile]:
        """The files whose names begin with `folder`, by the rest of their names."""
        inside = (name for name in self.files if name.startswith(folder))
        return {name.removeprefix(folder): self.files[name] for name in inside}

    def read_json(self, name: str) -> dict[str, Any]:
        if name not in self.files:
            raise damaged(self.reference.object_id, f"It has no {name}.")
        content = json.loads(self.files[name].read_bytes())
        root_format.require_known(content["format_version"], str(self.reference))
        return content


@dataclass(frozen=True)
class StoredRun(StoredVersion):
    """`files` includes those that it shares with the run named in ``manifest.samples_in``."""

    manifest: RunManifest
    has_own_netcdf: bool
    """If not, ``run.nc`` holds its samples under another run's name and conditions."""

    @property
    def recording(self) -> Recording:
        return stored_recording(self.files[RUN_NC].path, self.manifest)

    @property
    def sources(self) -> dict[str, StoredFile]:
        return self.files_in(SOURCE)


@dataclass(frozen=True)
class StoredCampaign(StoredVersion):
    manifest: CampaignManifest

    @property
    def description(self) -> Campaign:
        return self.manifest.description

    @property
    def attachments(self) -> dict[str, StoredFile]:
        """Every file that the description names, by its path in the deposit."""
        return self.files_in(ATTACHMENTS)
