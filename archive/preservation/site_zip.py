"""A backup's ``site.zip``: the database, and those files of the home that nothing can rebuild."""

import hashlib
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from pathlib import Path
from typing import IO

from archive.home import Home
from archive.ocfl import disk
from archive.preservation.copying import ARCHIVE
from archive.preservation.log import Log
from archive.preservation.places import Folder, Place
from formats.findings import RefusalError, error

SITE = "site.zip"
DATABASE = "database.jsonl"

Dump = Iterable[bytes]
"""A database, as lines."""


class _DamagedSiteError(RefusalError):
    """The zip cannot be read whole."""


def pack(packed: IO[bytes], home: Home, database: Dump) -> None:
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as site:
        with site.open(DATABASE, "w", force_zip64=True) as file:
            file.writelines(database)
        for kept in _kept(home):
            for path in filter(Path.is_file, [kept, *sorted(kept.rglob("*"))]):
                site.write(path, path.relative_to(home.path))


def put(target: Place, packed: BufferedIOBase) -> int:
    """Returns its size."""
    packed.seek(0)
    digest, size = hashlib.file_digest(packed, "sha512").hexdigest(), packed.tell()
    packed.seek(0)
    target.put(SITE, packed)
    if isinstance(target, Folder):
        (target.path / SITE).chmod(0o600)
    target.require_written(SITE, digest)
    return size


@contextmanager
def opened(source: Place) -> Iterator[zipfile.ZipFile | None]:
    """It is checked whole before anything is restored."""
    if SITE not in source.names():
        yield None
        return
    with tempfile.TemporaryFile() as packed:
        with source.open(SITE) as content:
            shutil.copyfileobj(content, packed)
        if not _is_sound(packed):
            message = f"It is damaged. Take another backup, or restore {ARCHIVE}/ alone."
            raise _DamagedSiteError(error("damaged", message, file=f"{source.address}/{SITE}"))
        with zipfile.ZipFile(packed) as site:
            yield site


def is_ahead(target: Place, continues: Callable[[Dump], bool]) -> bool:
    """Whether its zip has rows that the database lacks. A damaged zip is worth nothing."""
    with suppress(_DamagedSiteError), opened(target) as site:
        if site:
            with site.open(DATABASE) as earlier:
                return not continues(earlier)
    return False


def unpack(home: Home, site: zipfile.ZipFile, load: Callable[[Dump], bool]) -> bool:
    """The files come after the database's last row, and before it is committed."""

    def lines() -> Iterator[bytes]:
        with site.open(DATABASE) as dump:
            yield from dump
        for name in site.namelist():
            path = home.path / name
            is_kept = ".." not in Path(name).parts and any(map(path.is_relative_to, _kept(home)))
            if path == home.secret_key:
                disk.replace_durably(path, site.read(name), 0o600)
            elif is_kept and not path.exists():
                disk.replace_durably(path, site.read(name), 0o666)

    return load(lines())


def _kept(home: Home) -> tuple[Path, ...]:
    """The files and folders of the home that go in the zip."""
    return home.secret_key, home.path / "branding", home.replicas, Log(home).path


def _is_sound(packed: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(packed) as site:
            return site.testzip() is None and DATABASE in site.namelist()
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
        return False
