"""What the page of a flow field draws: the mean plane, and the history of one node."""

import numpy as np
from pydantic import Field

from archive.progress import Progress
from archive.references import Reference
from archive.stored import StoredRun
from formats.model import Model
from portal import storage
from portal.access import Permit
from portal.explore.orders import Order, Recipe
from portal.explore.questions import vectors_in
from reporting.cache import key
from reporting.fields.parameters import FieldParameters
from reporting.fields.subject import Subject
from reporting.record import plain
from reporting.targets import Repeats, RunTarget
from tankstats.fields.ensemble import ensemble

PART = "view"


class NodeQuery(Model):
    point: tuple[float, float]
    """Two coordinates in the plane; the nearest node is taken."""


class MeanPlane(Model):
    axes: tuple[str, str]
    columns: list[float]
    rows: list[float]
    means: dict[str, list[list[float | None]]] = Field(
        description="Of each velocity, row by row; null where under a tenth of the frames is valid."
    )
    length_units: str | None = None
    velocity_units: str | None = None


class NodeHistory(Model):
    point: tuple[float, float]
    place: str
    """The point in words."""
    seconds: list[float] | None = None
    """Null where the frames have no time."""
    velocities: dict[str, list[float | None]]
    """Frame by frame; null where the vector is not valid."""


class Viewing(Recipe):
    """Of the valid vectors in the run's window, with no further filter."""

    reference: str
    point: tuple[float, float] | None = None

    def make(self, part: str, progress: Progress) -> bytes:
        at = Reference.parse(self.reference)
        run = RunTarget.stored(storage.archive().run(at.campaign, str(at.run), at.version))
        subject = Subject.of(Repeats((run,)), FieldParameters())
        view = _history(subject, self.point) if self.point else _mean_plane(subject)
        return view.model_dump_json().encode()


def order_view(permit: Permit, run: StoredRun, point: tuple[float, float] | None = None) -> Order:
    recipe = Viewing(reference=str(run.reference), point=point)
    digest = key(recipe.model_dump(), RunTarget.stored(run).inputs)
    return Order(permit, f"Flow field of {run.id}", recipe, digest, 1, vectors_in(run))


def _mean_plane(subject: Subject) -> MeanPlane:
    plane, means = subject.plane, ensemble(subject.frames()).statistics(subject.least).means
    described = plane.model_dump(include=set(MeanPlane.model_fields))
    return MeanPlane(**described, means=plain(dict(zip(plane.components, means, strict=True))))


def _history(subject: Subject, point: tuple[float, float]) -> NodeHistory:
    (run,), (frames,), plane = subject.runs, subject.frames(), subject.plane
    row, column = subject.node(point)
    history = frames.history(row, column)
    is_timed = run.valid.has_time and np.isfinite(run.valid.seconds).all()
    return NodeHistory(
        point=(plane.columns[column], plane.rows[row]),
        place=subject.place(row, column),
        seconds=run.valid.seconds.tolist() if is_timed else None,
        velocities=plain(dict(zip(plane.components, history, strict=True))),
    )
