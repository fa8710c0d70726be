"""How well the archive is kept, for administrators."""

from datetime import UTC, datetime

from django.conf import settings
from ninja import Router

from archive.preservation.log import Event, Log
from archive.preservation.replicas import known_replicas
from formats.findings import Finding
from formats.model import Model
from portal import access, storage
from portal.actors import Actor, ApiRequest

router = Router(tags=["preservation"])

_EVENTS_SHOWN = 50


class Copy(Model):
    place: str
    kind: str
    """``replica`` or ``backup``."""
    complete_at: datetime | None = None
    """When it last came to hold all that the archive did."""
    failing: bool
    """The last attempt met a fault."""


class Preservation(Model):
    objects: int
    unchecked: int
    """Objects whose newest version no audit has read yet."""
    oldest_check: datetime | None = None
    audit_days: int
    faults: list[Finding]
    """All that is known to be wrong now."""
    unfinished: Event | None = None
    copies: list[Copy]
    events: list[Event]
    """The latest first."""


def status_for(actor: Actor) -> Preservation:
    access.require_administrator(actor)
    store = storage.archive().store
    log, heads = Log(store.home), store.ledger.heads()
    checks, events = log.last_checks(), log.events()[::-1]
    times = [when for name, (version, when) in checks.items() if heads.get(name) == version]
    last = next((each for each in events if each.action in ("audit", "repair")), None)
    faults = [each for each in last.faults if not each.place] if last else []
    faults += (each for found in store.damage.everything().values() for each in found)
    return Preservation(
        objects=len(heads),
        unchecked=len(heads) - len(times),
        oldest_check=datetime.fromtimestamp(min(times), UTC) if times else None,
        audit_days=settings.TANKBOOK.audit_days,
        faults=faults,
        unfinished=log.unfinished(),
        copies=_copies(events),
        events=events[:_EVENTS_SHOWN],
    )


def _copies(events: list[Event]) -> list[Copy]:
    places = dict.fromkeys(known_replicas(settings.HOME), "replica")
    places |= {str(e.place): "backup" for e in events if e.action == "backup" and e.objects}

    def copy(place: str, kind: str) -> Copy:
        tries = [e for e in events if e.place == place and e.action in ("replicate", "backup")]
        complete = next((each.started for each in tries if not each.faults), None)
        failing = bool(tries and tries[0].faults)
        return Copy(place=place, kind=kind, complete_at=complete, failing=failing)

    return [copy(place, kind) for place, kind in places.items()]


@router.get("/preservation", response=Preservation, url_name="preservation")
def get_preservation(request: ApiRequest) -> Preservation:
    """What the audits found, the copies, and the log. For administrators."""
    return status_for(request.auth)
