"""A simulated slice, put on the nodes of the measured plane."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from formats.fields.points import ENERGY, Points, read_points
from formats.findings import RefusalError, error
from reporting import display
from reporting.fields.run import SPEED_UNITS
from reporting.fields.subject import Subject
from reporting.targets import Comparison
from reporting.validation.cases import naming
from tankstats.errors import MethodError
from tankstats.fields.interpolation import on_grid
from tankstats.series import Floats

_FLAT = 0.01
"""By what share of its size a plane may be out of place along its normal."""
_FEW_POINTS = 10
_UNITS_REMEDY = 'Check its origin, and give its unit of length in the headings, as "x [mm]".'


def simulated_plane(target: Comparison) -> Points | None:
    """The simulation, if it is a plane and the campaign has a flow field to compare it with."""
    if not any(run.manifest.field for run in target.campaign.stored_runs):
        return None
    for name, path in target.files.items():
        with naming(name):
            points = read_points(path, target.hints)
        if points and len(target.files) > 1:
            message = "A plane is compared on its own. Name one file."
            raise RefusalError(error("wrong-target", message))
        if points:
            return points
        if not target.campaign.description.results:
            message = (
                "The campaign holds flow fields, and this is no simulated plane. Give a table of "
                "points, with two or three of each of the headings x, y, z and u, v, w."
            )
            raise RefusalError(error("no-plane", message, file=name))
    return None


@dataclass(frozen=True)
class Slice:
    points: Points
    subject: Subject

    def interpolated(self) -> dict[str, Floats]:
        """By quantity, in SI units."""
        plane, columns = self.subject.plane, self.points.columns
        names = [name for name in (*plane.components, ENERGY) if name in columns]
        if not set(plane.axes) <= columns.keys() or not names:
            raise MethodError(
                f"The simulation needs the columns {', '.join(plane.axes)}, and some of "
                f"{', '.join(plane.components)}. It has {', '.join(columns)}."
            )
        depth = np.ptp(columns.get(plane.normal, 0)) * self._scale
        if depth > _FLAT * np.ptp(self._positions, axis=0).max():
            raise MethodError(
                f"The simulated points are not at one {plane.normal}. Export one slice."
            )
        values = np.array([columns[name] * self._to_si(name) for name in names])
        found = on_grid(self._positions, values, np.array(plane.columns), np.array(plane.rows))
        if np.isnan(found).all():
            raise MethodError(
                f"No measured node lies within the simulated plane. It has {self._spans()}, and "
                f"the measured one {plane.describe()}. {_UNITS_REMEDY}"
            )
        return dict(zip(names, found, strict=True))

    def warnings(self) -> Iterator[str]:
        plane = self.subject.plane
        low, high = ((plane.columns[end], plane.rows[end]) for end in (0, -1))
        yield from self._out_of_place(_FLAT * np.subtract(high, low).max())
        if ((low <= self._positions) & (self._positions <= high)).all(axis=1).sum() < _FEW_POINTS:
            yield f"Hardly a simulated point lies within the measured plane. {_UNITS_REMEDY}"
        if not (self.points.length_units and self.points.velocity_units):
            yield "Where the simulation states no unit, metres and m/s were taken."
        yield from self.points.remarks

    def _out_of_place(self, tolerance: float) -> Iterator[str]:
        plane, position = self.subject.plane, self.subject.position
        if position is None or plane.normal not in self.points.columns:
            return
        try:
            measured = float(position.value) * self._in_plane_units(position.units)
        except RefusalError:  # Such as x/L.
            return
        simulated = float(self.points.columns[plane.normal].mean()) * self._scale
        if abs(simulated - measured) > tolerance:
            here, there = (display.quantity(x, plane.length_units) for x in (simulated, measured))
            yield (
                f"The simulated plane is at {plane.normal} = {here}, and the measured one at "
                f"{there}. Unless their origins differ by that, E is of two different planes."
            )

    @cached_property
    def _positions(self) -> Floats:
        """Over (point, axis), in the measured plane's units."""
        along = [self.points.columns[axis] for axis in self.subject.plane.axes]
        return self._scale * np.column_stack(along)

    @property
    def _scale(self) -> float:
        return self._in_plane_units(self.points.length_units or "m")

    def _in_plane_units(self, units: str | None) -> float:
        run = self.subject.runs[0]
        metres = run.converted(1.0, units, "m", "The simulation's positions")
        return metres / run.converted(1.0, self.subject.plane.length_units, "m", "The coordinates")

    def _to_si(self, name: str) -> float:
        run, points = self.subject.runs[0], self.points
        if name == ENERGY and points.energy_units:
            return run.converted(1.0, points.energy_units, "m2 s-2", "The simulation's k")
        units = points.velocity_units or SPEED_UNITS
        speed = run.converted(1.0, units, SPEED_UNITS, "The simulation")
        return speed**2 if name == ENERGY else speed

    def _spans(self) -> str:
        plane = self.subject.plane
        return " and ".join(
            f"{axis} from {along.min():g} to {along.max():g} {plane.length_units}"
            for axis, along in zip(plane.axes, self._positions.T, strict=True)
        )
