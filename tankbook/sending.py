"""A deposit sent to a portal, which ingests it as this computer would have."""

import hashlib
import os
import socket
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from archive.ingest.deposit import DESCRIPTIONS, RUN_LOGS, Deposit
from archive.ingest.folder import Folder
from archive.ingest.options import IngestReport
from archive.ocfl import disk
from archive.run_files import companions
from formats.findings import Finding, RefusalError, error
from formats.reading import refusing
from tankbook import terminal
from tankbook.remote import Portal

PIECE_BYTES = 8 << 20

_BATCH = 1000
_POLL_SECONDS = 0.25


def send(
    portal: Portal, paths: Sequence[Path], deposit: Deposit, order: Mapping[str, Any]
) -> IngestReport:
    """Only the files that `deposit` uses leave this computer."""
    is_folder = paths[0].is_dir()
    data = [path for run in deposit.runs for path in run.paths]
    root = _absolute(paths[0]) if is_folder else _common_folder(data)
    used = [*_own_files(root), *deposit.attachments.values()] if is_folder else []
    used += (each for path in data for each in (path, *companions(path)))
    files = {_name(path, root): path for path in used if path.is_file()}
    origin = [socket.gethostname(), *(str(_absolute(path)) for path in paths)]
    key = hashlib.sha256(ascii(origin).encode()).hexdigest()
    opened = portal.call("POST", "deposits", {"campaign": deposit.campaign, "key": key})
    address = f"deposits/{opened['id']}"
    if _awaited(portal, address)["state"] == "closed":  # An earlier command's job has just ended.
        return send(portal, paths, deposit, order)
    upload(portal, address, files)
    loose = None if is_folder else [_name(path, root) for path in data]
    portal.call("POST", f"{address}/ingest", {**order, "files": loose})
    ended = _awaited(portal, address)
    if ended["job"]["state"] == "failed":
        raise RefusalError(*map(Finding.model_validate, ended["job"]["findings"]))
    return _with_left_out(IngestReport.model_validate(ended["report"]), deposit)


def upload(portal: Portal, address: str, files: Mapping[str, Path]) -> None:
    """Afterwards the deposit at `address` holds these files, and no others."""
    for earlier in portal.call("GET", f"{address}/files"):
        if earlier["name"] not in files:
            portal.call("DELETE", f"{address}/files/{earlier['id']}")
    with terminal.progress("Checking") as progress:
        listed: list[dict[str, Any]] = []
        for name, path in files.items():
            progress(len(listed), len(files), name)
            with refusing(path):
                listed.append(
                    {"name": name, "size": path.stat().st_size, "sha512": disk.sha512(path)}
                )
    announced = []
    for first in range(0, len(listed), _BATCH):
        announced += portal.call("POST", f"{address}/files", {"files": listed[first:][:_BATCH]})
    total = sum(each["size"] - each["received"] for each in announced)
    with terminal.progress("Sending") as progress:
        sent = 0
        for file, path in zip(announced, files.values(), strict=True):
            for count in _sent_pieces(portal, f"{address}/files/{file['id']}", file, path):
                sent += count
                progress(sent >> 20, (total >> 20) + 1, f"{file['name']}, in MB")


def _sent_pieces(portal: Portal, address: str, file: dict[str, Any], path: Path) -> Iterator[int]:
    offset = file["received"]
    with path.open("rb") as source:
        while offset < file["size"]:
            source.seek(offset)
            if not (piece := source.read(min(PIECE_BYTES, file["size"] - offset))):
                message = "It changed while it was being sent. Send it again."
                raise RefusalError(error("checksum", message, file=path.name))
            received = portal.call("PUT", f"{address}?offset={offset}", piece)["received"]
            yield received - offset
            offset = received


def _awaited(portal: Portal, address: str) -> dict[str, Any]:
    with terminal.progress("Storing") as progress:
        while (deposit := portal.call("GET", address))["state"] == "busy":
            job = deposit["job"]
            progress(job["done"], job["total"] or 1, job["step"] or "in the portal")
            time.sleep(_POLL_SECONDS)
    return deposit


def _with_left_out(report: IngestReport, deposit: Deposit) -> IngestReport:
    """The portal cannot tell of files that it was never sent."""
    theirs = [each for each in report.campaign.findings if each not in deposit.findings]
    campaign = report.campaign.model_copy(update={"findings": (*theirs, *deposit.findings)})
    return report.model_copy(update={"campaign": campaign})


def _own_files(root: Path) -> list[Path]:
    folder = Folder(root)
    return [root / name for known in DESCRIPTIONS + RUN_LOGS for name in folder.named(known)]


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps its own name)


def _common_folder(paths: Sequence[Path]) -> Path:
    return Path(os.path.commonpath([_absolute(path).parent for path in paths]))


def _name(path: Path, root: Path) -> str:
    return _absolute(path).relative_to(root).as_posix()
