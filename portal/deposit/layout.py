"""Laying a deposit's uploads out as the folder that they came from. Only a job does this."""

import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from archive.ingest.deposit import DESCRIPTIONS, RUN_LOGS
from archive.ingest.folder import Folder
from archive.ocfl import disk
from archive.unpacking import is_packed, unpack
from formats import limits
from formats.findings import Finding, RefusalError, error, note, refuse_errors
from formats.run_log import read_run_log
from formats.yaml_file import MAX_BYTES
from portal.deposit.models import Delivery, Upload

Files = dict[str, Path]
"""Where each file lies, by its name in the deposit."""

_OWN = DESCRIPTIONS + RUN_LOGS


def laid_out(delivery: Delivery) -> Path:
    """The folder that `as_sent` or `as_dropped` made last."""
    return delivery.folder / "deposit"


def as_sent(delivery: Delivery) -> Path:
    """Each file under the name that it was announced with, checked against its checksum."""
    uploads = list(delivery.uploads.all())
    message = "It has not arrived in full. Send the rest."
    refuse_errors(error("incomplete", message, file=u.name) for u in uploads if not u.is_complete)
    damaged = [each for each in uploads if each.sha512 and disk.sha512(each.path) != each.sha512]
    for upload in damaged:
        upload.path.unlink()
    message = "It changed on the way, or while it was being sent. Send it again."
    refuse_errors(error("checksum", message, file=upload.name) for upload in damaged)
    return _linked(delivery, {upload.name: upload.path for upload in uploads})


def as_dropped(delivery: Delivery) -> tuple[Path, str, tuple[Finding, ...]]:
    """Zip files opened and wrapping folders taken off; also the outermost name, and the faults."""
    uploads = [upload for upload in delivery.uploads.all() if upload.is_complete]
    findings: list[Finding] = []
    files = _with_packed_opened(uploads, findings)
    name = ""
    while folder := _wrapper(files):
        name = name or folder
        inner = {n.removeprefix(f"{folder}/"): path for n, path in files.items() if "/" in n}
        loose = {n: path for n, path in files.items() if "/" not in n}
        message = f"It takes the place of the file of that name in {folder}."
        findings += (note("superseded", message, file=n) for n in loose if n in inner)
        files = inner | loose
    message = (
        "Only the description and run log of the outermost folder are used. Deposit each folder "
        "that has its own by itself."
    )
    if nested := [n for n in files if "/" in n and _is_own(n)]:
        findings.append(error("nested-deposit", message, file=nested[0]))
    return _linked(delivery, files), name, tuple(findings)


def without_server_paths(delivery: Delivery, findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(
        each.model_copy(update={"file": None}) if str(delivery.pk) in (each.file or "") else each
        for each in findings
    )


def _is_own(name: str) -> bool:
    return PurePosixPath(name).name.lower() in _OWN


def _with_packed_opened(uploads: list[Upload], findings: list[Finding]) -> Files:
    """One that the run log or the description names is a run or an attachment, and stays shut."""
    files = {upload.name: upload.path for upload in uploads}
    mentioned = _mentions({name: path for name, path in files.items() if _is_own(name)})
    packed = unpacked = 0
    for upload in uploads:
        if not is_packed(upload.name) or PurePosixPath(upload.name).name.lower() in mentioned:
            continue
        del files[upload.name]
        try:
            members = _members(upload)
        except RefusalError as refusal:
            findings += (f.model_copy(update={"file": upload.name}) for f in refusal.findings)
            continue
        packed += upload.size
        unpacked += sum(path.stat().st_size for path in members.values())
        limits.check_expansion(packed, unpacked)
        files |= {f"{upload.name}/{name}": path for name, path in members.items()}
    return files


def _members(upload: Upload) -> Files:
    folder = upload.delivery.folder / "unpacked" / str(upload.pk)
    if not folder.exists():
        partial = folder.with_name("partial")
        shutil.rmtree(partial, ignore_errors=True)
        unpack(upload.path, partial)
        partial.rename(folder)
    return {name: folder / name for name in Folder(folder).names}


def _mentions(own: Mapping[str, Path]) -> str:
    """The text in which descriptions and run logs name files."""
    texts = []
    for name, path in own.items():
        if PurePosixPath(name).name.lower() in RUN_LOGS:
            with suppress(RefusalError):
                texts += [row.file or "" for row in read_run_log(path).rows]
        else:
            with path.open("rb") as file:
                texts.append(file.read(MAX_BYTES).decode(errors="ignore").replace("\0", ""))
    return "\n".join(texts).replace("\\", "/").lower()


def _wrapper(files: Files) -> str | None:
    """The one folder round all the data. Files that were added beside it later belong inside."""
    folders = {name.partition("/")[0] for name in files if "/" in name}
    if len(folders) != 1:
        return None
    (folder,) = folders
    loose = {name: path for name, path in files.items() if "/" not in name}
    own = {name: path for name, path in loose.items() if _is_own(name)}
    if f"{folder.lower()}/" in _mentions(own):
        return None
    clash = any(f"{folder}/{name}" in files for name in loose.keys() - own.keys())
    has_own = any(_is_own(name) for name in files.keys() - loose.keys())
    return None if clash and not has_own else folder


def _linked(delivery: Delivery, files: Files) -> Path:
    root = laid_out(delivery)
    shutil.rmtree(root, ignore_errors=True)
    root.mkdir(parents=True)
    for name, source in files.items():
        try:
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            _link(source, root / name)
        except (FileExistsError, NotADirectoryError):
            message = "Another file or folder of the deposit has this name. Rename one."
            raise RefusalError(error("duplicate-name", message, file=name)) from None
    return root


def _link(source: Path, target: Path) -> None:
    try:
        target.hardlink_to(source)
    except FileExistsError:
        raise
    except OSError:  # Some network drives have no hard links.
        shutil.copy2(source, target)
