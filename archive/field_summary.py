"""What ``inspect`` shows of a run's vector maps."""

from typing import Self

import numpy as np

from formats.fields.field import Field, Flag
from formats.model import Model


class ComponentSummary(Model):
    name: str
    mean: float | None = None
    """Of the valid vectors, as are the least and the greatest."""
    min: float | None = None
    max: float | None = None


class FieldSummary(Model):
    frames: int
    axes: tuple[str, str]
    grid: tuple[int, int]
    """The number of nodes along each of the axes."""
    extent: tuple[tuple[float, float], ...]
    position: float | None = None
    length_units: str | None = None
    velocity_units: str | None = None
    vectors: dict[str, int]
    """How many have each flag."""
    components: tuple[ComponentSummary, ...]

    @classmethod
    def of(cls, field: Field) -> Self:
        plane, flags, pieces = field.plane, np.zeros(len(Flag), np.int64), []
        for span in field.spans():
            marks = field.maps(field.flags, span)
            flags += np.bincount(marks.ravel(), minlength=len(Flag))
            if (valid := field.valid(span)[:, marks == Flag.VALID]).size:
                pieces.append((valid.sum(axis=1), valid.min(axis=1), valid.max(axis=1)))
        components = [ComponentSummary(name=name) for name in plane.components]
        if pieces:
            sums, least, greatest = np.moveaxis(np.array(pieces), 0, -1)
            components = [
                ComponentSummary(name=name, mean=a.sum() / flags[0], min=b.min(), max=c.max())
                for name, a, b, c in zip(plane.components, sums, least, greatest, strict=True)
            ]
        return cls(
            frames=field.frames,
            axes=plane.axes,
            grid=(len(plane.columns), len(plane.rows)),
            extent=tuple((along[0], along[-1]) for along in (plane.columns, plane.rows)),
            position=plane.position,
            length_units=plane.length_units,
            velocity_units=plane.velocity_units,
            vectors={flag.name.lower(): int(flags[flag]) for flag in Flag},
            components=tuple(components),
        )
