"""Whether an unpacked bag is complete, and every file in it as it was packed."""

import re
from collections.abc import Iterator
from pathlib import Path

from archive.bags.index import DECLARATION, MANIFEST, PAYLOAD, TAG_MANIFEST
from archive.ocfl import disk
from archive.progress import Progress
from formats.findings import Finding, RefusalError, error, refuse_errors

AGAIN = "Download or export the bag again."

_LINE = re.compile(r"([0-9a-fA-F]{128})[ \t]+(.+)")
_LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")


def checked_payload(folder: Path, progress: Progress | None = None) -> dict[str, str]:
    """The SHA-512 of each file, by its path under ``data/``. All faults are refused at once."""
    plain = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    present = {path.relative_to(folder).as_posix() for path in plain}
    tags = _listed(folder, TAG_MANIFEST, present)
    if not {DECLARATION, MANIFEST} <= tags.keys():
        raise RefusalError(_fault(TAG_MANIFEST, "It does not list the bag's manifest."))
    refuse_errors(_faults(folder, tags, present, None))
    listed = _listed(folder, MANIFEST, present)
    strays = (
        _fault(name, "The bag's manifest does not list it.")
        for name in sorted(present - listed.keys())
        if name.startswith(PAYLOAD) and name.rpartition("/")[2] not in _LEFT_BY_FILE_MANAGERS
    )
    refuse_errors([*_faults(folder, listed, present, progress), *strays])
    return {n.removeprefix(PAYLOAD): sha for n, sha in listed.items() if n.startswith(PAYLOAD)}


def _listed(folder: Path, manifest: str, present: set[str]) -> dict[str, str]:
    if manifest not in present:
        raise RefusalError(_fault(manifest, "It is missing."))
    text = (folder / manifest).read_text(encoding="utf-8", errors="replace")
    lines = [_LINE.fullmatch(line) for line in text.split("\n") if line]
    if not all(lines):
        raise RefusalError(_fault(manifest, "It is not a list of checksums."))
    return {line[2]: line[1].lower() for line in lines if line}


def _faults(
    folder: Path, listed: dict[str, str], present: set[str], progress: Progress | None
) -> Iterator[Finding]:
    """Only files that were found in the folder are opened, whatever a manifest names."""
    for done, (name, digest) in enumerate(listed.items()):
        if progress:
            progress(done, len(listed), name)
        if name not in present:
            yield _fault(name, "It is missing.")
        elif disk.sha512(folder / name) != digest:
            yield _fault(name, "It has changed since the bag was made.")


def _fault(name: str, what: str) -> Finding:
    return error("damaged-bag", f"{what} {AGAIN}", file=name)
