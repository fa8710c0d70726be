"""Unpacking zip and tar files: only plain files, only inside one folder, and only so much."""

import bz2
import gzip
import lzma
import re
import stat
import tarfile
import zipfile
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from pathlib import Path
from typing import IO, Any

from formats import limits
from formats.findings import RefusalError, error
from formats.reading import refusing

ENDINGS = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")
MOST_FILES = 100_000

_BLOCK = 1 << 20
_LONGEST_PART = 255
_LONGEST_NAME = 1000
_DEEPEST = 32
_UTF8_FLAG = 0x800
_PASSWORD_FLAG = 0x1
_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}

Member = tuple[str, IO[bytes]]


def is_packed(name: str) -> bool:
    """By its name, since a workbook is a zip file too."""
    return name.lower().endswith(ENDINGS)


def relative_name(written: str) -> str:
    """A file name from elsewhere, with forward slashes. One that leaves its folder is refused."""
    parts = [part for part in written.replace("\\", "/").split("/") if part not in ("", ".")]
    shown = ascii(written[:100])[1:-1]
    if re.match(r"[/\\]|[A-Za-z]:", written) or ".." in parts or not parts:
        message = f'"{shown}" is not a name inside the deposit. Use names relative to its folder.'
        raise RefusalError(error("outside-deposit", message))
    name = "/".join(parts)
    if re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", name):
        raise RefusalError(error("bad-name", f'"{shown}" holds a control character. Rename it.'))
    longest = max(len(part.encode()) for part in parts)
    if longest > _LONGEST_PART or len(name.encode()) > _LONGEST_NAME or len(parts) > _DEEPEST:
        raise RefusalError(error("bad-name", f'"{shown}" is too long a name. Shorten it.'))
    return name


def unpack(archive_file: Path, folder: Path) -> list[Path]:
    """The files, in the order in which they were packed. Nothing in `folder` is overwritten.

    After a `RefusalError`, none of them is left.
    """
    written: list[Path] = []
    try:
        with refusing(archive_file):
            _write_members(archive_file, folder, written)
    except BaseException:
        for path in written:
            path.unlink()
        raise
    return written


def _write_members(archive_file: Path, folder: Path, written: list[Path]) -> None:
    packed, total = archive_file.stat().st_size, 0
    with archive_file.open("rb") as file:
        head = file.read(8)
    is_zip = head.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    members = _zip_members(archive_file) if is_zip else _tar_members(archive_file, head)
    with closing(members):
        for name, source in members:
            with _created(folder, relative_name(name)) as target:
                written.append(Path(target.name))
                while block := source.read(_BLOCK):
                    total += len(block)
                    limits.check_expansion(packed, total)
                    target.write(block)
    if not written:
        raise RefusalError(error("no-measurements", "It holds no files."))


def _created(folder: Path, name: str) -> IO[bytes]:
    path = folder / name
    if not path.resolve().is_relative_to(folder.resolve()):
        raise _not_plain(name)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return path.open("xb")
    except (FileExistsError, NotADirectoryError):
        message = f'There are two files named "{name}". Rename one.'
        raise RefusalError(error("duplicate-name", message)) from None


def _not_plain(name: str) -> RefusalError:
    message = f'"{name}" is a link or a device, not a file. Pack the file itself.'
    return RefusalError(error("outside-deposit", message))


def _check_count(count: int) -> None:
    if count > MOST_FILES:
        raise limits.exceeded(f"It holds more than {MOST_FILES:,} files. Split it.")


def _zip_members(path: Path) -> Generator[Member]:
    with zipfile.ZipFile(path) as archive:
        entries = archive.infolist()
        _check_count(len(entries))
        limits.check_expansion(path.stat().st_size, sum(entry.file_size for entry in entries))
        for entry in entries:
            name = _zip_name(entry)
            if not name.endswith(("/", "\\")):
                _check_zip_entry(entry, name)
                with archive.open(entry) as source:
                    yield name, source


def _zip_name(entry: zipfile.ZipInfo) -> str:
    """macOS and Linux write UTF-8 without saying so."""
    if not entry.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename


def _check_zip_entry(entry: zipfile.ZipInfo, name: str) -> None:
    """`zipfile` expands the rarer methods in one step, which no limit could interrupt."""
    if stat.S_ISLNK(entry.external_attr >> 16):
        raise _not_plain(name)
    if entry.flag_bits & _PASSWORD_FLAG:
        raise RefusalError(error("password", "It has a password. Pack it again without one."))
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        message = f'"{name}" is not compressed with Deflate. Pack it so, or give it unpacked.'
        raise RefusalError(error("unknown-format", message))


class _Metered:
    """A tar stream within the limits. `tarfile` reads a header whole, whatever size it claims."""

    def __init__(self, stream: IO[bytes], packed: int) -> None:
        self.stream, self.packed, self.last = stream, packed, b""

    def read(self, size: int) -> bytes:
        if not 0 <= size <= _BLOCK:
            raise tarfile.ReadError("a header is too long")
        limits.check_expansion(self.packed, self.tell())
        self.last = self.stream.read(size)
        return self.last

    def seek(self, position: int) -> int:
        limits.check_expansion(self.packed, position)
        return self.stream.seek(position)

    def tell(self) -> int:
        return self.stream.tell()

    def finish(self) -> None:
        """`tarfile` takes a cut or a damaged header for the end, and checks no checksum."""
        if self.last != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError("it ends too early")
        while self.read(_BLOCK):
            pass


def _tar_members(path: Path, head: bytes) -> Generator[Member]:
    opener = next((each for mark, each in _COMPRESSIONS.items() if head.startswith(mark)), open)
    with opener(path, "rb") as stream:
        metered: Any = _Metered(stream, path.stat().st_size)
        with tarfile.TarFile(fileobj=metered, encoding="utf-8", errors="replace") as archive:
            for count, entry in enumerate(archive, start=1):
                _check_count(count)
                if entry.isfile() and (source := archive.extractfile(entry)):
                    yield entry.name, source
                elif not entry.isdir():
                    raise _not_plain(entry.name)
        metered.finish()
