"""A run's source files, and the staged copies that are read, so that both are the same bytes."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from archive.ocfl import disk
from archive.ocfl.draft import Draft
from archive.run_files import companions
from archive.stored import SOURCE
from formats import limits
from formats.findings import RefusalError, error
from formats.manifest import SourceFile
from formats.reading import refusing


@dataclass(frozen=True)
class Sources:
    paths: dict[str, Path]
    """By their names in the archive."""
    data: tuple[str, ...]
    """The names of the data files; the rest are their companions."""

    @classmethod
    def of(cls, data: Sequence[Path]) -> "Sources":
        """Names are relative to the files' common folder."""
        found = {path: companions(path) for path in data}
        for path, others in found.items():
            _require_readable(path, others)
        paths = dict.fromkeys([*data, *(each for others in found.values() for each in others)])
        absolute = {path: Path(os.path.abspath(path)) for path in paths}  # noqa: PTH100
        base = os.path.commonpath([path.parent for path in absolute.values()])
        names = {path: _storable(absolute[path].relative_to(base).as_posix()) for path in paths}
        return cls({name: path for path, name in names.items()}, tuple(names[p] for p in data))

    def are(self, stored: Sequence[SourceFile]) -> bool:
        """Whether these have the same bytes as `stored`, whatever their names."""
        sizes = sorted(path.stat().st_size for path in self.paths.values())
        if sizes != sorted(file.size for file in stored):
            return False
        digests = []
        for path in self.paths.values():
            with refusing(path):
                digests.append(disk.sha512(path))
        return sorted(digests) == sorted(file.sha512 for file in stored)

    def stage(self, draft: Draft) -> tuple[SourceFile, ...]:
        draft.remove(SOURCE)
        return tuple(
            SourceFile(
                name=name,
                sha512=draft.copy(SOURCE + name, path),
                size=draft.path(SOURCE + name).stat().st_size,
                companion=name not in self.data,
            )
            for name, path in self.paths.items()
        )

    def staged_data(self, draft: Draft) -> list[Path]:
        return [draft.path(SOURCE + name) for name in self.data]


def _require_readable(path: Path, others: Sequence[Path]) -> None:
    with refusing(path):
        if path.exists() and not path.is_file():
            raise RefusalError(error("unreadable", "This is not a file. Name a data file."))
        limits.check_size(path.stat().st_size)
        path.open("rb").close()
    for companion in others:
        if companion.resolve().parent not in (path.parent.resolve(), path.resolve().parent):
            message = f"It is a link to another folder. Copy the file beside {path.name}."
            raise RefusalError(error("outside-deposit", message, file=companion.name))


def _storable(name: str) -> str:
    """A name from an old file system may not be Unicode."""
    return name.encode(errors="backslashreplace").decode().replace("\\", "_").strip()
