"""Files that arrive in pieces, go straight to disk, and carry on after a broken connection."""

import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from pydantic import BaseModel, Field

from archive.ingest.deposit import DESCRIPTIONS
from archive.ocfl.store import ConflictError
from archive.references import NotFoundError
from archive.unpacking import MOST_FILES, relative_name
from formats import limits
from formats.findings import RefusalError, error
from formats.reading import refusing
from portal import storage
from portal.actors import Actor
from portal.deposit import deliveries
from portal.deposit.creating import destination
from portal.deposit.models import Delivery, Upload

BLOCK_BYTES = 1 << 20


class Announced(BaseModel):
    name: str = Field(description="Relative to the deposit's folder, such as day1/run001.csv.")
    size: int = Field(ge=0, description="In bytes.")
    sha512: str = Field(
        "",
        pattern="^([0-9a-f]{128})?$",
        description="If given it is checked, and a file that the campaign has need not be sent.",
    )
    modified: str = Field("", max_length=64, description="Any mark that changes with the file.")


def announce(actor: Actor, delivery: Delivery, files: Sequence[Announced]) -> list[Upload]:
    """A file that was announced alike before keeps its bytes; a changed one starts again."""
    named = {relative_name(file.name): file for file in files}
    held = _archived(actor, delivery) if any(file.sha512 for file in files) else {}
    with deliveries.changing(delivery):
        known = {upload.name: upload for upload in delivery.uploads.all()}
        _require_room(named, known)
        return [
            _upload(delivery, name, file, known.get(name), held) for name, file in named.items()
        ]


def find(delivery: Delivery, number: int) -> Upload:
    if found := delivery.uploads.filter(pk=number).first():
        return found
    raise NotFoundError(error("not-found", "The deposit has no such file. Announce it again."))


def receive(upload: Upload, offset: int, length: int, blocks: Iterable[bytes]) -> None:
    """A piece may come twice. Whatever arrives of a broken one is kept."""
    if not 0 <= offset <= upload.received:
        message = f"{upload.received} bytes have arrived. Carry on from that offset."
        raise ConflictError(error("wrong-offset", message, file=upload.name))
    if offset + length > upload.size:
        message = f"The piece ends beyond the {upload.size} bytes that were announced."
        raise RefusalError(error("too-long", message, file=upload.name))
    if upload.is_complete:  # It may be linked into the archive by now, and is never opened again.
        for _ in blocks:
            pass
        return
    with upload.path.open("r+b") as file:
        file.seek(offset)
        file.writelines(blocks)
        file.flush()
        os.fsync(file.fileno())


def receive_whole(
    actor: Actor, delivery: Delivery, files: Sequence["UploadedFile[bytes]"]
) -> list[Upload]:
    """Files that came in one form."""
    announced = [
        Announced(name=file.name or "", size=file.size or 0, modified=os.urandom(8).hex())
        for file in files
    ]
    if len({each.name for each in announced}) < len(files):
        raise RefusalError(error("duplicate-name", "Two of the files have one name. Rename one."))
    uploads = announce(actor, delivery, announced)
    for upload, file in zip(uploads, files, strict=True):
        receive(upload, 0, upload.size, file.chunks(BLOCK_BYTES))
    return uploads


def remove(delivery: Delivery, uploads: Iterable[Upload]) -> None:
    with deliveries.changing(delivery):
        for upload in uploads:
            _forget(delivery, upload)


def _upload(
    delivery: Delivery, name: str, file: Announced, known: Upload | None, held: dict[str, Path]
) -> Upload:
    marks = file.model_dump(exclude={"name"})
    if known and known.path.exists() and all(getattr(known, k) == v for k, v in marks.items()):
        return known
    if known:
        _forget(delivery, known)
    upload = delivery.uploads.create(name=name, **marks)
    upload.path.parent.mkdir(parents=True, exist_ok=True)
    upload.path.unlink(missing_ok=True)
    with suppress(KeyError, OSError):
        if held[file.sha512].stat().st_size == file.size:
            upload.path.hardlink_to(held[file.sha512])
            return upload
    upload.path.touch()
    return upload


def _forget(delivery: Delivery, upload: Upload) -> None:
    if upload.name.rpartition("/")[2].lower() in DESCRIPTIONS:
        delivery.typed.pop("yaml", None)
    upload.path.unlink(missing_ok=True)
    upload.delete()


def _archived(actor: Actor, delivery: Delivery) -> dict[str, Path]:
    """By checksum, and only from the deposit's own campaign."""
    permit = destination(actor, delivery.campaign) if delivery.campaign else None
    if permit is None:
        return {}
    files = list(permit.campaign.attachments.values())
    files += (file for run in storage.archive().runs(permit.id) for file in run.sources.values())
    return {file.sha512: file.path for file in files if not file.is_known_damaged}


def _require_room(named: dict[str, Announced], known: dict[str, Upload]) -> None:
    if len(named.keys() | known.keys()) > MOST_FILES:
        raise limits.exceeded(f"A deposit may have {MOST_FILES:,} files. Split it.")
    for name, file in named.items():
        with refusing(Path(name)):
            limits.check_size(file.size)
    if 2 * sum(_outstanding(named, known)) > shutil.disk_usage(settings.HOME.path).free:
        message = "The server has no room for these files. Tell an administrator."
        raise RefusalError(error("no-space", message))


def _outstanding(named: dict[str, Announced], known: dict[str, Upload]) -> Iterator[int]:
    for name, file in named.items():
        yield max(file.size - (known[name].received if name in known else 0), 0)
