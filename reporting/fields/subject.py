"""The runs of one plane, as the analyses take them, and the maps that they give back."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from formats.english import listed
from formats.facts import Condition
from formats.fields.derived import UNCERTAINTY, DerivedField, Map
from formats.fields.plane import AXES, COMPONENTS, Plane
from formats.fields.settling import position_of
from formats.findings import RefusalError, error
from reporting import display
from reporting.fields.parameters import FieldParameters
from reporting.fields.run import SPEED_UNITS, FieldRun, is_uniform
from reporting.outcome import File
from reporting.signals.run_by_run import unlike_repeats
from reporting.targets import Repeats
from tankstats.fields.ensemble import pairs
from tankstats.fields.filters import Filters
from tankstats.fields.frames import Frames
from tankstats.series import Floats

_ADVISED_REPEATS = 10


@dataclass(frozen=True)
class Quantity:
    name: str
    long_name: str
    units: str | None

    def map(self, values: Floats, suffix: str = "", what: str = "") -> Map:
        return Map(self.name + suffix, f"{self.long_name}{what}", self.units, values)


def with_uncertainty(of: Map, limits: Floats, what: str) -> list[Map]:
    return [of, Map(of.name + UNCERTAINTY, f"{of.long_name}: {what}", of.units, limits)]


@dataclass(frozen=True)
class Subject:
    runs: tuple[FieldRun, ...]
    parameters: FieldParameters

    @classmethod
    def of(cls, target: Repeats, parameters: FieldParameters) -> Self:
        first, *others = runs = tuple(FieldRun.of(run, parameters) for run in target.runs)
        for run in others:
            if difference := _difference(run, first):
                message = f"{difference} Only runs of one plane can be taken together."
                raise RefusalError(error("other-grid", message, file=run.target.label))
        return cls(runs, parameters)

    def require_one_position(self) -> None:
        first, *others = (position_of(run.field.plane, run.target.facts) for run in self.runs)
        for run, position in zip(self.runs[1:], others, strict=True):
            if first and position and position != first:
                raise run.refusal(
                    f"Its plane is at {display.condition(position)}, and that of "
                    f"{self.runs[0].target.name} at {display.condition(first)}. Take them apart."
                )

    def frames(self, order: int = 0, phases: Sequence[Floats] = ()) -> list[Frames]:
        """Filtered about a Fourier series of `order` in the `phases`, and scaled as was asked."""
        frames = [run.frames() for run in self.runs]
        if phases:
            frames = [replace(each, phases=p) for each, p in zip(frames, phases, strict=True)]
        filters = self.parameters.filters()
        slow = Filters(filters.magnitude).applied(frames)  # Its limit is in m/s, so it is first.
        scaled = [each.scaled(self.scale(run)) for each, run in zip(slow, self.runs, strict=True)]
        return replace(filters, magnitude=None).applied(scaled, order)

    def scale(self, run: FieldRun) -> float:
        """From m/s to the units of the maps."""
        if self.parameters.nondimensional:
            return 1 / run.required_speed("A non-dimensional field")
        return 1.0

    @property
    def count(self) -> int:
        """Of the frames."""
        return sum(run.field.frames for run in self.runs)

    @property
    def least(self) -> int:
        return self.parameters.min_valid or math.ceil(self.count / 10)

    @cached_property
    def speed(self) -> float | None:
        """The runs' mean carriage speed in the units of the maps, if each has one."""
        speeds = [run.has_units and run.speed and run.speed * self.scale(run) for run in self.runs]
        return float(np.mean([s for s in speeds if s])) if all(speeds) else None

    @cached_property
    def plane(self) -> Plane:
        """As the maps have it."""
        first, length = self.runs[0], self.parameters.reference_length
        velocity = "1" if self.parameters.nondimensional else SPEED_UNITS
        plane = first.field.plane
        changes: dict[str, Any] = {"velocity_units": velocity if first.has_units else None}
        if length:
            scale = first.converted(1 / length, plane.length_units, "m", "The coordinates")
            changes |= {
                k: tuple(scale * at for at in getattr(plane, k)) for k in ("columns", "rows")
            }
            changes["length_units"] = "1"
        return plane.model_copy(update=changes)

    @cached_property
    def quantities(self) -> list[Quantity]:
        """The velocities, the stresses, and k."""
        names, unit = self.plane.components, self.plane.velocity_units
        squared = "m2 s-2" if unit == SPEED_UNITS else unit
        stresses = (names[m] + names[n] for m, n in pairs(len(names)))
        return [
            *(Quantity(n, f"Velocity along {AXES[COMPONENTS.index(n)]}", unit) for n in names),
            *(Quantity(name, f"Reynolds stress {name}", squared) for name in stresses),
            Quantity("k", "Turbulent kinetic energy", squared),
        ]

    @property
    def powers(self) -> Floats:
        """Of speed, in each quantity; shaped to multiply their maps."""
        return np.array([[[1.0 if q.name in COMPONENTS else 2.0]] for q in self.quantities])

    def node(self, point: tuple[float, float]) -> tuple[int, int]:
        """The row and column that are nearest."""
        plane, found = self.plane, []
        for at, along in zip(point, (plane.columns, plane.rows), strict=True):
            if not 2 * along[0] - along[1] <= at <= 2 * along[-1] - along[-2]:
                place = f"({point[0]:g}, {point[1]:g})"
                message = f"{place} is outside the plane, which has {plane.describe()}."
                raise RefusalError(error("bad-value", message, place="point"))
            found.append(int(np.abs(np.subtract(along, at)).argmin()))
        return found[1], found[0]

    def place(self, row: int, column: int) -> str:
        at = zip(self.plane.axes, (self.plane.columns[column], self.plane.rows[row]), strict=True)
        return ", ".join(f"{a} = {display.quantity(c, self.plane.length_units)}" for a, c in at)

    @property
    def position(self) -> Condition | None:
        """Along the plane's normal."""
        return position_of(self.runs[0].field.plane, self.runs[0].target.facts)

    def derived(self, maps: Sequence[Map]) -> DerivedField:
        return DerivedField(self.plane, self.position, maps)

    def tally(self, count: Floats) -> dict[str, int]:
        """`count` is that of the vectors that were used at each node."""
        valid = int(sum(run.valid.values.sum() for run in self.runs))
        return {
            "runs": len(self.runs),
            "frames": self.count,
            "valid_vectors": int(count.sum()),
            "filtered_vectors": valid - int(count.sum()),
            "min_valid": self.least,
        }

    def pooling_warnings(self) -> Iterator[str]:
        runs = tuple(run.target for run in self.runs)
        uniform = [run.name for run in runs if is_uniform(run.facts)]
        if 0 < len(uniform) < len(runs):
            yield f"Uniform flow is pooled with the model's. Leave out {listed(uniform)}."
        yield from unlike_repeats(Repeats(runs))

    def warnings(self) -> Iterator[str]:
        if not self.runs[0].has_units:
            yield "The velocities have no known unit, and are shown as the files have them."
        yield from self.filter_warnings()
        if len(names := self.plane.components) == 2:
            yield f"Only {' and '.join(names)} were measured, so k lacks the third normal stress."

    def filter_warnings(self) -> Iterator[str]:
        if self.count <= (width := self.parameters.range_filter) ** 2 + 1 and width:
            yield (
                f"Among {self.count} frames no vector can lie {width:g} standard deviations from "
                "their mean, so the range filter drops none. Narrow it, or use the median filter."
            )


def few_repeats(count: int) -> list[str]:
    """A warning, where the sources' coverage factor is too small."""
    message = f"The factor of 2 takes ten repeats or more. With {count}, the random part is low."
    return [message] if 1 < count < _ADVISED_REPEATS else []


def field_values(field: DerivedField) -> dict[str, Any]:
    """For programs: a map is a list of rows, each along the plane's first axis."""
    plane = field.plane
    return {
        "axes": plane.axes,
        "grid": (len(plane.columns), len(plane.rows)),
        "coordinates": dict(zip(plane.axes, (plane.columns, plane.rows), strict=True)),
        "length_units": plane.length_units,
        "position": field.position,
        "components": plane.components,
        "units": {each.name: each.units for each in field.maps},
        "maps": {each.name: each.values for each in field.maps},
    }


def field_files(field: DerivedField) -> list[File]:
    return [
        File("maps.nc", "The maps as CF NetCDF", field.write_netcdf),
        File("maps.dat", "The maps as Tecplot text", field.write_tecplot),
    ]


def _difference(run: FieldRun, first: FieldRun) -> str | None:
    own, other, name = run.field.plane, first.field.plane, first.target.name
    if not own.has_grid_of(other) or own.length_units != other.length_units:
        return f"It is on another grid: {own.describe()}, where {name} has {other.describe()}."
    if (own.components, run.has_units) != (other.components, first.has_units):
        return f"It has other components or units than {name}."
    return None
