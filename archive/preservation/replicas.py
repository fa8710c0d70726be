"""Copies of the archive in other places, each a storage root of its own."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock

from archive.home import Home
from archive.ocfl import disk
from archive.ocfl.store import Store
from archive.preservation.copying import Copying
from archive.preservation.log import Event, Log
from archive.preservation.places import Folder, Place
from archive.progress import Progress
from archive.references import URN
from formats.findings import RefusalError, error


def known_replicas(home: Home) -> list[str]:
    """The lines of ``replicas.txt``, which people edit."""
    try:
        text = home.replicas.read_text(encoding="utf-8-sig") if home.replicas.exists() else ""
    except UnicodeDecodeError:
        message = "It cannot be read. Save it as UTF-8, with one replica a line."
        raise RefusalError(error("bad-encoding", message, file=str(home.replicas))) from None
    return list(dict.fromkeys(filter(None, map(str.strip, text.splitlines()))))


def known_copies(home: Home) -> list[str]:
    """The replicas, and then the backups in the log, the latest first."""
    events = reversed(Log(home).events())
    backups = (str(e.place) for e in events if e.action in ("backup", "restore") and e.objects)
    return list(dict.fromkeys([*known_replicas(home), *backups]))


def replicate(
    store: Store,
    target: Place,
    who: str,
    progress: Progress | None = None,
    *,
    quick: bool = False,
    must_exist: bool = False,
) -> Event:
    """Bring the replica up to date, and remember it. A failure is among the event's findings."""

    def copy(event: Event) -> Event:
        if must_exist and not target.names():
            message = "The replica is gone. Mount its disk; or name it, to make it anew."
            raise RefusalError(error("no-copy", message, file=target.address))
        done = Copying(Folder(store.root), target, event, quick).run(progress)
        with suppress(OSError), Log(store.home).locked():
            lines = dict.fromkeys([*known_replicas(store.home), target.address])
            disk.replace_durably(store.home.replicas, "".join(f"{a}\n" for a in lines).encode())
        return done

    return logged_copy(store, target, Event(action="replicate", who=who), copy)


def logged_copy(store: Store, target: Place, event: Event, copy: Callable[[Event], Event]) -> Event:
    """Call `copy` as the only writer to `target`, and log how it went if the home allows."""
    store.require_root()
    event = event.model_copy(update={"place": target.address})
    try:
        _require_apart(store.home, target)
        with _only_writer(store.home, target):
            event = copy(event)
    except RefusalError as refusal:
        event = event.adding(findings=refusal.findings)
    except OSError as fault:
        message = f"It cannot be written ({fault.strerror or fault}). Repeat this when it can."
        event = event.adding(findings=[error("cannot-write", message, file=target.address)])
    for found in event.faults:
        path = store.root / str(found.file)
        if found.code == "damaged" and found.place and path.is_file():
            store.damage.add_changed(URN + found.place.removeprefix("of "), path)
    with suppress(OSError):
        return Log(store.home).record(event)
    return event


def _require_apart(home: Home, target: Place) -> None:
    if isinstance(target, Folder) and (
        target.path.is_relative_to(home.archive.resolve()) or home.path.is_relative_to(target.path)
    ):
        message = "A copy cannot lie in the archive, or around it. Name a folder on another disk."
        raise RefusalError(error("bad-place", message, file=target.address))


@contextmanager
def _only_writer(home: Home, target: Place) -> Iterator[None]:
    """A home that has turned read-only is copied without the lock: that is when it matters."""
    lock = FileLock(
        home.audits / f"{hashlib.sha256(target.address.encode()).hexdigest()[:16]}.lock"
    )
    with suppress(OSError):
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
