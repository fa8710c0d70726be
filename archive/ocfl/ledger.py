"""The append-only list of every version stored. It shows a lost object, and what is new."""

import re
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from archive.ocfl.disk import write_durably

NAME = "ledger.txt"

_LINE = re.compile(rb"^\S+Z (urn:[!-~]+) v([1-9][0-9]*)\r?\n", re.MULTILINE)


@dataclass(frozen=True)
class Entry:
    object_id: str
    version: int


def heads_in(listing: bytes) -> dict[str, int]:
    """The newest version of every object in the text of a ledger."""
    heads: dict[str, int] = {}
    for name, number in _LINE.findall(listing):
        heads[name.decode()] = max(int(number), heads.get(name.decode(), 0))
    return heads


def up_to(listing: bytes, heads: dict[str, int]) -> bytes:
    """The text of a ledger without the versions after `heads`."""
    return _LINE.sub(
        lambda line: line[0] if int(line[2]) <= heads.get(line[1].decode(), 0) else b"", listing
    )


class Ledger:
    def __init__(self, root: Path) -> None:
        self.path = root / NAME
        self._lock = threading.Lock()
        self._file = self._offset = 0
        self._heads: dict[str, int] = {}
        self._spellings: dict[str, str] = {}
        self._parts: dict[str, list[str]] = {}

    def since(self, offset: int) -> tuple[list[Entry], int]:
        """The entries after the byte at `offset`, and the offset to ask from next time."""
        try:
            with self.path.open("rb") as file:
                file.seek(offset)
                data = file.read()
        except FileNotFoundError:
            return [], offset
        entries = [Entry(name.decode(), int(number)) for name, number in _LINE.findall(data)]
        return entries, offset + data.rfind(b"\n") + 1

    def heads(self) -> dict[str, int]:
        """The newest version of every object."""
        with self._lock:
            self._catch_up()
            return dict(self._heads)

    def head(self, object_id: str) -> int:
        """The object's newest version; 0 if there is none."""
        with self._lock:
            self._catch_up()
            return self._heads.get(object_id, 0)

    def spelling(self, object_id: str) -> str | None:
        """The stored id that equals this one, ignoring case."""
        with self._lock:
            self._catch_up()
            return self._spellings.get(object_id.lower())

    def below(self, parent: str) -> list[str]:
        """The ids of the form ``parent/part``; for no parent, those without a slash."""
        with self._lock:
            self._catch_up()
            return list(self._parts.get(parent, ()))

    def append(self, entry: Entry) -> None:
        """Call this under the store's lock. A line that a crash cut short is closed as void."""
        with self._lock:
            self._catch_up()
            end = self._offset
        cut_short = self.path.exists() and self.path.stat().st_size > end
        line = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} {entry.object_id} v{entry.version}\n"
        write_durably(self.path, (" void\n" * cut_short + line).encode(), "ab")

    def _catch_up(self) -> None:
        with suppress(FileNotFoundError):
            if (file := self.path.stat().st_ino) != self._file:  # A repair has replaced it.
                self._file, self._offset = file, 0
                self._heads, self._spellings, self._parts = {}, {}, {}
        entries, self._offset = self.since(self._offset)
        for entry in entries:
            name = entry.object_id
            if name not in self._heads:
                self._spellings[name.lower()] = name
                self._parts.setdefault(name.rpartition("/")[0], []).append(name)
            self._heads[name] = max(entry.version, self._heads.get(name, 0))
