"""What is known to be wrong with each object, so that every process refuses to use it."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from archive.home import Home
from archive.ocfl import disk, layout
from archive.references import URN
from formats.findings import Finding, error
from formats.model import Model

REPAIR = "Run tankbook verify --repair."


class _Record(Model):
    object_id: str
    findings: tuple[Finding, ...]


class DamageRegister:
    """One small file for each damaged object, so that asking about a sound one costs nothing."""

    def __init__(self, home: Home) -> None:
        self._root = home.archive
        self._folder = home.audits / "damaged"

    def finding(self, code: str, message: str, path: Path, object_id: str = "") -> Finding:
        """It names `path` relative to the storage root, and the campaign or run that it is of."""
        place = f"of {object_id.removeprefix(URN)}" if object_id else None
        name = path.relative_to(self._root).as_posix()
        return error(code, message, file=name.encode(errors="replace").decode(), place=place)

    def of(self, object_id: str) -> tuple[Finding, ...]:
        record = _read(self._path(object_id))
        return record.findings if record else ()

    def everything(self) -> dict[str, tuple[Finding, ...]]:
        records = filter(None, map(_read, sorted(self._folder.glob("*.json"))))
        return {record.object_id: record.findings for record in records}

    def lists(self, object_id: str, path: Path) -> bool:
        return any(self._root / str(finding.file) == path for finding in self.of(object_id))

    def set(self, object_id: str, findings: Sequence[Finding]) -> None:
        """With no findings, the object is sound again."""
        if findings:
            record = _Record(object_id=object_id, findings=tuple(findings))
            disk.replace_durably(self._path(object_id), record.model_dump_json().encode())
        elif self._path(object_id).exists():
            self._path(object_id).unlink(missing_ok=True)

    def add_changed(self, object_id: str, path: Path) -> None:
        """For damage that a reader came upon. The reader may have no right to write."""
        if not self.lists(object_id, path):
            message = f"The file has changed since it was stored. {REPAIR}"
            found = self.finding("changed", message, path, object_id)
            with suppress(OSError):
                self.set(object_id, [*self.of(object_id), found])

    def _path(self, object_id: str) -> Path:
        return self._folder / f"{layout.object_path(object_id).name}.json"


def _read(path: Path) -> _Record | None:
    try:
        return _Record.model_validate_json(path.read_bytes())
    except (OSError, ValueError):
        return None
