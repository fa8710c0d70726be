"""Making a window a run's own, as a new version."""

from pydantic import Field

from archive.runs import revise_run
from archive.stored import StoredRun
from formats.model import Model
from portal import audit, storage
from portal.access import Permit
from portal.explore.subjects import live_run
from portal.models import Role


class NewWindow(Model):
    window: tuple[float, float]
    """Start and end in seconds, both included."""
    reason: str | None = Field(None, max_length=500)
    """Why, for the run's history."""


def store_window(permit: Permit, name: str, wanted: NewWindow) -> StoredRun:
    """With ``RUN@vN`` as `name`, it is refused if the run has changed since that version."""
    permit.require(Role.EDITOR)
    run, (start, end) = live_run(permit, name), wanted.window
    changes = {"window_start": start, "window_end": end}
    revised = revise_run(storage.archive(), run, changes, permit.actor.authorship(wanted.reason))
    if revised.version != run.version:
        detail = f"{revised.reference}: window from {start:.12g} to {end:.12g} s"
        audit.record(permit.actor, "edited", permit.id, detail)
    return revised
