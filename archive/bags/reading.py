"""A bag that Tankbook made, checked and open for reading as an archive is."""

import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from archive.bags.checking import AGAIN, checked_payload
from archive.bags.index import DECLARATION, INDEX_JSON, PAYLOAD, Index, PackedVersion
from archive.progress import Progress
from archive.references import NotFoundError, Reference
from archive.releases.records import WithdrawnError
from archive.stored import (
    CAMPAIGN_JSON,
    RUN_JSON,
    RUN_NC,
    Change,
    StoredCampaign,
    StoredFile,
    StoredRun,
    StoredVersion,
)
from archive.unpacking import unpack
from formats.findings import RefusalError, error
from formats.manifest import FORMAT_VERSION, CampaignManifest, RunManifest
from formats.validation import M, validate

_INDEX = PAYLOAD + INDEX_JSON


def is_bag(path: Path) -> bool:
    """A zip or folder of ours; or the beginning of such a zip, so that it is refused as cut."""
    if path.is_dir():
        return (path / DECLARATION).is_file() and (path / _INDEX).is_file()
    if path.suffix.lower() != ".zip" or not path.is_file():
        return False
    try:
        with zipfile.ZipFile(path) as packed:
            return any(_INDEX in (name, name.partition("/")[2]) for name in packed.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        with path.open("rb") as file:
            return f"/{DECLARATION}BagIt-Version".encode() in file.read(256)


@dataclass(frozen=True)
class OpenBag:
    index: Index
    campaign: StoredCampaign
    runs: Mapping[str, StoredRun]

    @classmethod
    def of(cls, path: Path, scratch: Path, progress: Progress | None = None) -> Self:
        """A zip is unpacked into `scratch`, which must last as long as the result is used."""
        if not is_bag(path):
            path.stat()
            message = "It is not a bag of Tankbook's. Make one with tankbook export CAMPAIGN."
            raise RefusalError(error("not-a-bag", message, file=path.name))
        folder = path if path.is_dir() else _unpacked(path, scratch)
        files = _Files(folder / PAYLOAD, checked_payload(folder, progress))
        index = files.model(Index, INDEX_JSON)
        runs = {name: files.run(index, name) for name in index.runs}
        return cls(index, files.campaign(index), runs)

    def get(self, reference: Reference) -> StoredCampaign | StoredRun:
        """The campaign answers for its earlier versions too, whose files may be the same."""
        held = self.runs.get(reference.run) if reference.run else self.campaign
        if reference.campaign == self.index.id:
            if held is self.campaign and (reference.version or 0) <= held.version:
                return replace(self.campaign, reference=reference)
            if held and reference.version in (None, held.version):
                return held
            if reference.run and (reference.run, reference.version) in self.index.withdrawn.items():
                message = f"{reference} is the tombstone of a withdrawn run, which no bag holds."
                raise WithdrawnError(error("withdrawn", message))
        instead = f", but {held.reference}" if held else ""
        message = f"The bag of {self.index.reference} does not hold {reference}{instead}."
        raise NotFoundError(error("not-found", message))


def _unpacked(path: Path, scratch: Path) -> Path:
    if not zipfile.is_zipfile(path):
        raise RefusalError(error("damaged-bag", f"It is cut short. {AGAIN}", file=path.name))
    found = [file for file in unpack(path, scratch) if file.as_posix().endswith(f"/{_INDEX}")]
    return min(found, key=lambda file: len(file.parts)).parents[1]


@dataclass(frozen=True)
class _Files:
    folder: Path
    digests: Mapping[str, str]

    def model(self, kind: type[M], path: str) -> M:
        try:
            content = json.loads(self._file("", path, path).read_bytes())
            is_newer = content["format_version"] > FORMAT_VERSION
        except (ValueError, KeyError, TypeError, RecursionError):
            raise _inconsistent(path, "It is not a file that Tankbook wrote.") from None
        if is_newer:
            message = "A later version of Tankbook made this bag. Upgrade to read it."
            raise RefusalError(error("newer-format", message, file=path))
        return validate(kind, content, file=path)

    def campaign(self, index: Index) -> StoredCampaign:
        found = self._version(Reference(index.id), index.campaign, [CAMPAIGN_JSON])
        manifest = self.model(CampaignManifest, index.campaign.files[CAMPAIGN_JSON])
        if manifest.description.id != index.id:
            raise _inconsistent(CAMPAIGN_JSON, "It is of another campaign.")
        return StoredCampaign(found.reference, found.files, found.history, manifest)

    def run(self, index: Index, name: str) -> StoredRun:
        packed = index.runs[name]
        found = self._version(Reference(index.id, name), packed, [RUN_JSON, RUN_NC])
        manifest = self.model(RunManifest, packed.files[RUN_JSON])
        run = StoredRun(
            found.reference, found.files, found.history, manifest, packed.has_own_netcdf
        )
        sources = {source.name: source.sha512 for source in manifest.sources}
        agrees = sources == {key: file.sha512 for key, file in run.sources.items()}
        if not agrees or (manifest.campaign, manifest.id) != (index.id, name) or manifest.withdrawn:
            raise _inconsistent(packed.files[RUN_JSON], "It does not describe this run's files.")
        return run

    def _version(
        self, reference: Reference, packed: PackedVersion, needed: list[str]
    ) -> StoredVersion:
        if not packed.files.keys() >= set(needed):
            raise _inconsistent(INDEX_JSON, f"It lacks {' or '.join(needed)} of {reference}.")
        files = {n: self._file(reference.object_id, n, path) for n, path in packed.files.items()}
        made = Change(packed.version, packed.created, "", "")
        return StoredVersion(replace(reference, version=packed.version), files, (made,))

    def _file(self, object_id: str, name: str, path: str) -> StoredFile:
        if path not in self.digests or {"", ".", ".."} & set(name.split("/")):
            raise _inconsistent(INDEX_JSON, f'It names "{name}", which the bag does not hold.')
        return StoredFile(object_id, name, self.folder / path, self.digests[path])


def _inconsistent(path: str, what: str) -> RefusalError:
    return RefusalError(error("damaged-bag", f"{what} {AGAIN}", file=PAYLOAD + path))
