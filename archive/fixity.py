"""Audits: proof that nothing has changed, in steps that any process can take up."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile
from typing import Self

from archive.archive import Archive
from archive.authorship import local_user
from archive.ocfl import inventory, layout
from archive.ocfl.ledger import Entry
from archive.ocfl.store import Store
from archive.preservation.checks import Checked, check_objects, check_root
from archive.preservation.log import Event, Log, now
from archive.progress import Progress
from archive.references import URN
from formats.findings import Finding, warning

_CHECKPOINT_SECONDS = 2.0
_DAY = 24 * 3600


class Audit:
    """Several processes may work at one audit. Where nothing can be written, it is not logged."""

    def __init__(self, store: Store, event: Event) -> None:
        store.require_root()
        self.store, self.log, self.event = store, Log(store.home), event
        self._found: dict[str, tuple[Finding, ...]] = {}
        self.unlogged: list[Finding] = []

    @classmethod
    def begin(cls, store: Store, who: str, older_than_days: float = 0) -> Self:
        """It takes the place of any unfinished one."""
        audit = cls(store, Event(action="audit", who=who, older_than_days=older_than_days))
        with audit._logging():
            audit.log.set_unfinished(audit.event)
        return audit

    @classmethod
    def unfinished(cls, store: Store) -> Self | None:
        event = Log(store.home).unfinished()
        return cls(store, event) if event else None

    def due(self) -> list[str]:
        """What is new, gone, damaged or not checked lately, the longest unchecked first."""
        last, damaged = self.log.last_checks(), self.store.damage.everything()
        started = self.event.started.timestamp()
        lately = started - self.event.older_than_days * _DAY

        def is_due(object_id: str, newest: int) -> bool:
            version, when = last.get(object_id, (0, 0))
            if started <= when <= time.time():
                return False
            if not lately <= when < started or version < newest or object_id in damaged:
                return True
            return not self.store.folder(object_id).is_dir()

        due = [name for name, newest in self.store.ledger.heads().items() if is_due(name, newest)]
        return sorted(due, key=lambda name: last.get(name, (0, 0))[1])

    def check(
        self, object_ids: Sequence[str], progress: Progress | None = None, seconds: float = 0
    ) -> None:
        """With `seconds`, it takes up no more objects after that long, but always one."""
        begun = noted = time.monotonic()
        batch: list[Checked] = []

        def is_in_time(object_id: str) -> bool:
            return not seconds or object_id == object_ids[0] or time.monotonic() < begun + seconds

        try:
            checks = check_objects(self.store, takewhile(is_in_time, object_ids))
            for done, checked in enumerate(checks):
                self._register(checked)
                batch.append(checked)
                if progress:
                    progress(done, len(object_ids), checked.object_id.removeprefix(URN))
                if time.monotonic() - noted >= _CHECKPOINT_SECONDS:
                    noted, full, batch = time.monotonic(), batch, []
                    self._checkpoint(full)
        finally:
            self._checkpoint(batch)

    def finish(self) -> Event:
        """Check what lies between the objects, and log all that is known to be wrong."""
        faults = check_root(self.store)
        heads, known = self.store.ledger.heads(), self.store.damage.everything() | self._found
        faults += (each for name in known if name in heads for each in known[name])
        event = self.event.adding(findings=faults).model_copy(update={"finished": now()})
        with self._logging(), self.log.locked():
            if shared := self._shared():
                event = event.model_copy(
                    update=shared.model_dump(include={"objects", "files", "size"})
                )
            if not any(each.started == event.started for each in self.log.events()):
                self.log.record(event)
            if shared:
                self.log.set_unfinished(None)
            self.log.forget_earlier_checks()
        return event.adding(findings=self.unlogged[:1])

    def _register(self, checked: Checked) -> None:
        self._found[checked.object_id] = checked.findings
        with self._logging():
            self.store.damage.set(checked.object_id, checked.findings)

    def _checkpoint(self, batch: list[Checked]) -> None:
        totals = len(batch), sum(each.files for each in batch), sum(each.size for each in batch)
        self.event = self.event.adding(*totals)
        with self._logging(), self.log.locked():
            self.log.add_checks({each.object_id: each.version for each in batch})
            if shared := self._shared():
                self.log.set_unfinished(shared.adding(*totals))

    def _shared(self) -> Event | None:
        """The totals of all who work at this audit, unless it is over or another has begun."""
        stored = self.log.unfinished()
        return stored if stored and stored.started == self.event.started else None

    @contextmanager
    def _logging(self) -> Iterator[None]:
        try:
            yield
        except OSError as fault:
            message = f"The audit cannot be logged ({fault.strerror or fault})."
            self.unlogged.append(warning("not-logged", message, file=str(self.log.path.parent)))


def verify(
    archive: Archive,
    progress: Progress | None = None,
    *,
    older_than_days: float = 0,
    resume: bool = False,
) -> Event:
    """A whole audit in this process. It is safe while others write."""
    audit = Audit.unfinished(archive.store) if resume else None
    audit = audit or Audit.begin(archive.store, local_user(), older_than_days)
    audit.check(audit.due(), progress)
    return audit.finish()


def list_unlisted(archive: Archive) -> int:
    """Enter in the ledger the versions that it lacks, as after its loss. Returns their number."""
    store = archive.store

    def unlisted() -> list[Entry]:
        inventories = filter(None, map(inventory.read_intact, layout.object_folders(store.root)))
        versions = sorted(
            (found.version(number).created, number, found.id)
            for found in inventories
            for number in range(store.ledger.head(found.id) + 1, found.newest + 1)
            if found.id.startswith(URN) and store.folder(found.id).is_dir()
        )
        return [Entry(object_id, number) for _, number, object_id in versions]

    if not unlisted():
        return 0
    with store.locked():
        entries = unlisted()
        for entry in entries:
            store.ledger.append(entry)
    return len(entries)
