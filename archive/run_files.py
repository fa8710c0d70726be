"""Reading the files of one run, which may have come packed in a zip or tar file."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from archive.archive import natural_order
from archive.unpacking import is_packed, unpack
from formats.cf import dataset
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.reading import read_together, reader_for
from formats.recording import Recording


def companions(path: Path) -> tuple[Path, ...]:
    """A file that cannot be read has none; its fault shows when it is read."""
    with suppress(RefusalError):
        return () if is_packed(path.name) else reader_for(path).companions(path)
    return ()


def without_companions(paths: Sequence[Path]) -> list[Path]:
    accompanying = {each for path in paths for each in companions(path)}
    return [path for path in paths if path not in accompanying]


def read_run(paths: Sequence[Path], hints: Hints, scratch: Path) -> Recording:
    """Packed files are unpacked into `scratch`, which must outlast the reading of the samples."""
    files: list[Path] = []
    for index, path in enumerate(paths):
        if not is_packed(path.name):
            files.append(path)
            continue
        members = unpack(path, scratch / str(index))
        if not members:
            raise RefusalError(error("no-measurements", "It holds no files.", file=path.name))
        files += without_companions(sorted(members, key=lambda file: natural_order(str(file))))
    return read_together(files, hints)


@contextmanager
def reading_run(paths: Sequence[Path], hints: Hints) -> Iterator[Recording]:
    """`read_run`, with a scratch folder of its own."""
    with tempfile.TemporaryDirectory(prefix="tankbook-") as scratch:
        try:
            yield read_run(paths, hints, Path(scratch))
        finally:
            dataset.close()
