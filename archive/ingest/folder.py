"""The files of a deposit's folder. No name that a person wrote reaches outside it."""

import os
import re
from collections import defaultdict
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path, PurePosixPath
from unicodedata import normalize

from archive.archive import natural_order
from formats.findings import RefusalError, error
from formats.validation import suggestion

_LITTER = re.compile(r"\..*|~\$.*|__MACOSX|Thumbs\.db|desktop\.ini|.*\.tdms_index", re.IGNORECASE)


def _folded(name: str) -> str:
    return normalize("NFC", name).casefold()


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def names(self) -> list[str]:
        """Every file's relative path, but for hidden files and what other programs leave about."""
        found = []
        for parent, folders, files in os.walk(self.path, onerror=_refuse_unreadable):
            folders[:] = [name for name in folders if not _LITTER.fullmatch(name)]
            kept = (Path(parent, name) for name in files if not _LITTER.fullmatch(name))
            found += [path.relative_to(self.path).as_posix() for path in kept]
        return sorted(found, key=natural_order)

    def named(self, written: str) -> list[str]:
        """The files of this name; as on Windows, case counts only where it has to."""
        name = str(PurePosixPath(written.strip().replace("\\", "/")))
        alike = self._by_folded_name.get(_folded(name), [])
        return [name] if name in alike else alike

    def one(self, written: str) -> Path:
        names = self.named(written)
        if len(names) != 1:
            raise self._absent(written)
        return self.file(names[0])

    def matching(self, cell: str) -> list[Path]:
        """The files that a run log's cell names: files, folders or patterns, parted by ; or |."""
        if self.named(cell):
            return [self.one(cell)]
        paths: list[Path] = []
        for part in filter(None, map(str.strip, re.split(r"[;|]", cell))):
            if inside := self._inside(part):
                paths += map(self.file, inside)
                continue
            if self.named(part) or not re.search(r"[*?\[]", part):
                paths.append(self.one(part))
                continue
            pattern = _folded(part.replace("\\", "/").removeprefix("./"))
            matches = [name for name in self.names if fnmatchcase(_folded(name), pattern)]
            if not matches:
                raise self._absent(part)
            paths += map(self.file, matches)
        if not paths:
            raise self._absent(cell)
        return list(dict.fromkeys(paths))

    def _inside(self, written: str) -> list[str]:
        prefix = _folded(str(PurePosixPath(written.replace("\\", "/")))) + "/"
        return [name for name in self.names if _folded(name).startswith(prefix)]

    def file(self, name: str) -> Path:
        path = self.path / name
        if not Path(os.path.realpath(path)).is_relative_to(self.path.resolve()):
            message = f'"{name}" is a link out of the deposit. Copy the file into its folder.'
            raise RefusalError(error("outside-deposit", message))
        return path

    @cached_property
    def _by_folded_name(self) -> dict[str, list[str]]:
        index = defaultdict(list)
        for name in self.names:
            index[_folded(name)].append(name)
        return dict(index)

    def _absent(self, written: str) -> RefusalError:
        advice = suggestion(written, self.names)
        if not advice.startswith("Did you"):
            advice = "Copy it there, or correct the name."
        message = f'There is no file "{written}" in the deposit\'s folder. {advice}'
        return RefusalError(error("no-file", message))


def _refuse_unreadable(fault: OSError) -> None:
    message = f"The folder cannot be read: {fault.strerror}. Check its name and permissions."
    raise RefusalError(error("unreadable", message, file=str(fault.filename)))
