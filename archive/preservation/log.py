"""The stored log of audits, repairs, copies and backups, which all processes and hosts share."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, Self

from filelock import FileLock
from pydantic import Field

from archive.home import Home
from archive.ocfl import disk
from formats.findings import Finding
from formats.model import Model

_CHECK = re.compile(r"^(urn:\S+) v([0-9]+) ([0-9]+\.[0-9]{6})\n", re.MULTILINE)


def now() -> datetime:
    return datetime.now(UTC)


class Event(Model):
    """A line of ``audits/log.jsonl``."""

    action: Literal["audit", "repair", "replicate", "backup", "restore"]
    who: str
    started: datetime = Field(default_factory=now)
    finished: datetime | None = None
    place: str | None = None
    """The folder or address of the copy."""
    older_than_days: float = 0
    """An audit leaves out the sound objects that were checked more recently."""
    objects: int = 0
    files: int = 0
    """That an audit read, or that were written."""
    size: int = 0
    """Of those files, in bytes."""
    findings: tuple[Finding, ...] = ()
    """Errors for what is wrong, and notes for what a repair did."""

    @property
    def faults(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    def adding(
        self, objects: int = 0, files: int = 0, size: int = 0, findings: Iterable[Finding] = ()
    ) -> Self:
        totals = {
            "objects": self.objects + objects,
            "files": self.files + files,
            "size": self.size + size,
            "findings": (*self.findings, *findings),
        }
        return self.model_copy(update=totals)


class Log:
    def __init__(self, home: Home) -> None:
        self.path = home.audits / "log.jsonl"
        self._unfinished = home.audits / "unfinished.json"
        self._checks = home.audits / "checked.txt"
        self._lock = FileLock(home.audits / "lock")

    @contextmanager
    def locked(self) -> Iterator[None]:
        self.path.parent.mkdir(exist_ok=True)
        with self._lock:
            yield

    def events(self) -> list[Event]:
        """Oldest first."""
        return list(filter(None, map(_event, _text(self.path).split("\n"))))

    def record(self, event: Event) -> Event:
        """Returns it as finished."""
        finished = event.model_copy(update={"finished": event.finished or now()})
        self._append(self.path, [finished.model_dump_json(exclude_none=True)])
        return finished

    def unfinished(self) -> Event | None:
        """The audit that is under way, or was interrupted."""
        return _event(_text(self._unfinished))

    def set_unfinished(self, audit: Event | None) -> None:
        with self.locked():
            if audit:
                disk.replace_durably(self._unfinished, audit.model_dump_json().encode())
            else:
                self._unfinished.unlink(missing_ok=True)

    def last_checks(self) -> dict[str, tuple[int, float]]:
        """By object: the version that was last checked, and when, in seconds since 1970."""
        lines = _CHECK.findall(_text(self._checks))
        return {name: (int(version), float(when)) for name, version, when in lines}

    def add_checks(self, versions: dict[str, int]) -> None:
        when = now().timestamp()
        self._append(self._checks, (f"{name} v{n} {when:.6f}" for name, n in versions.items()))

    def forget_earlier_checks(self) -> None:
        with self.locked():
            lines = (f"{name} v{n} {when:.6f}\n" for name, (n, when) in self.last_checks().items())
            disk.replace_durably(self._checks, "".join(lines).encode())

    def _append(self, path: Path, lines: Iterable[str]) -> None:
        """A line that a crash cut short is closed first, so that it spoils no other."""
        with self.locked():
            cut_short = False
            with suppress(OSError), path.open("rb") as file:
                file.seek(-1, 2)
                cut_short = file.read() != b"\n"
            text = "\n" * cut_short + "".join(f"{line}\n" for line in lines)
            disk.write_durably(path, text.encode(), "ab")


def _text(path: Path) -> str:
    try:
        return path.read_bytes().decode(errors="replace")
    except OSError:
        return ""


def _event(line: str) -> Event | None:
    try:
        return Event.model_validate_json(line)
    except ValueError:
        return None
