"""Reading the files of one run, which may have come packed in a zip or tar file."""

import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from archive.archive import natural_order
from archive.ingest.folder import Folder
from archive.unpacking import is_packed, unpack
from formats.cf import dataset
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.reading import read_together, reader_for
from formats.recording import Recording

EXPORT_MARK = b"One run in several formats, exported by Tankbook"
"""The comment of such a zip."""


def companions(path: Path) -> tuple[Path, ...]:
    """A file that cannot be read has none; its fault shows when it is read."""
    with suppress(RefusalError):
        return () if is_packed(path.name) else reader_for(path).companions(path)
    return ()


def without_companions(paths: Sequence[Path]) -> list[Path]:
    accompanying = {each for path in paths for each in companions(path)}
    return [path for path in paths if path not in accompanying]


def files_of(folder: Path) -> list[Path]:
    """The files of a folder that holds one run, such as the frames of a flow field."""
    return [folder / name for name in Folder(folder).names]


def read_run(paths: Sequence[Path], hints: Hints, scratch: Path) -> Recording:
    """Packed files are unpacked into `scratch`, which must outlast the reading of the samples."""
    files: list[Path] = []
    for index, path in enumerate(paths):
        if path.is_dir():
            members = files_of(path)
        elif is_packed(path.name):
            members = _in_one_format(path, unpack(path, scratch / str(index)))
        else:
            files.append(path)
            continue
        if not members:
            raise RefusalError(error("no-measurements", "It holds no files.", file=path.name))
        files += without_companions(sorted(members, key=lambda file: natural_order(str(file))))
    return read_together(files, hints)


def _in_one_format(packed: Path, members: list[Path]) -> list[Path]:
    """Of an export, the CSV, which alone has all the metadata; or for a flow field the NetCDF."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(packed) as opened:
        if members and opened.comment == EXPORT_MARK:
            top = min(len(member.parts) for member in members)
            exported = [member for member in members if len(member.parts) == top]
            return [member for member in exported if member.suffix == ".csv"] or exported
    return members


@contextmanager
def reading_run(paths: Sequence[Path], hints: Hints) -> Iterator[Recording]:
    """`read_run`, with a scratch folder of its own."""
    with tempfile.TemporaryDirectory(prefix="tankbook-") as scratch:
        try:
            yield read_run(paths, hints, Path(scratch))
        finally:
            dataset.close()
