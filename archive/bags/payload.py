"""The files under a bag's ``data/``, by names that every file system takes."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Self

from archive.bags.index import PackedRun, PackedVersion
from archive.stored import (
    ATTACHMENTS,
    CAMPAIGN_JSON,
    StoredCampaign,
    StoredFile,
    StoredRun,
)

_UNPORTABLE = re.compile(r'[\x00-\x1f\x7f-\x9f\u2028\u2029%\\:*?"<>|]|[.\s](?=/|$)')
_WINDOWS_DEVICE = re.compile(r"(?i)(^|/)(con|prn|aux|nul|com[0-9]|lpt[0-9])(?=[./]|$)")


@dataclass(frozen=True)
class Item:
    size: int
    sha512: str
    blocks: Callable[[], Iterable[bytes]]

    @classmethod
    def of(cls, data: bytes) -> Self:
        return cls(len(data), hashlib.sha512(data).hexdigest(), lambda: [data])


@dataclass
class Payload:
    items: dict[str, Item] = field(default_factory=dict)
    _placed: dict[tuple[str, str], str] = field(default_factory=dict)
    _taken: set[str] = field(default_factory=set)

    def add_campaign(self, campaign: StoredCampaign) -> PackedVersion:
        """Its description and attachments, but neither its reports nor its other releases."""
        names = [CAMPAIGN_JSON, *(ATTACHMENTS + name for name in campaign.attachments)]
        files = {name: self._add(name, campaign.files[name]) for name in names}
        return PackedVersion(version=campaign.version, created=campaign.change.when, files=files)

    def add_run(self, run: StoredRun) -> PackedRun:
        """A file that it shares with a run which was added before is not added again."""
        files = {}
        for name, file in run.files.items():
            is_own = file.object_id == run.reference.object_id
            folder = f"runs/{run.id}" if is_own else "shared"
            files[name] = self._add(f"{folder}/{name}", file)
        return PackedRun(
            version=run.version,
            created=run.change.when,
            files=files,
            has_own_netcdf=run.has_own_netcdf,
        )

    def _add(self, wanted: str, file: StoredFile) -> str:
        identity = (f"{file.object_id} {file.name}", file.sha512)
        if identity not in self._placed:
            file.refuse_if_damaged()  # Before the first byte is sent.
            path = self._placed[identity] = self._free(wanted)
            self.items[path] = Item(file.size, file.sha512, file.blocks)
        return self._placed[identity]

    def _free(self, wanted: str) -> str:
        portable = _UNPORTABLE.sub("_", unicodedata.normalize("NFC", wanted))
        first = path = PurePosixPath(_WINDOWS_DEVICE.sub(r"\1_\2", portable))
        number = 1
        while str(path).casefold() in self._taken:
            number += 1
            path = first.with_stem(f"{first.stem}-{number}")
        self._taken.add(str(path).casefold())
        return str(path)
