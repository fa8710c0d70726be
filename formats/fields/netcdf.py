"""The vector maps in other people's NetCDF, with their dimensions in any order."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from formats.fields.frame import Frame, flagged_missing
from formats.fields.headings import one_unit, places_of, verdicts
from formats.fields.plane import AXES, COMPONENTS, Plane
from formats.findings import RefusalError, error


@dataclass(frozen=True)
class Maps:
    """Velocities over two dimensions that have coordinates, and at most one that counts frames."""

    variables: dict[str, Any]
    """By their roles."""
    axes: dict[str, str]
    """The dimension of each of the plane's two axes."""
    frames: str | None

    @classmethod
    def find(cls, dataset: Any) -> Self | None:
        names = list(dataset.variables)[::-1]
        variables = {role: dataset.variables[names[at]] for role, at in places_of(names).items()}
        velocities = [variables[name] for name in COMPONENTS if name in variables]
        if len(velocities) < 2 or len({each.dimensions for each in velocities}) > 1:
            return None
        long = [each.name for each in velocities[0].get_dims() if len(each) != 1]
        axes: dict[str, str] = {
            axis: variables[axis].dimensions[0]
            for axis in AXES
            if axis in variables and variables[axis].ndim == 1
        }
        axes = {axis: dimension for axis, dimension in axes.items() if dimension in long}
        others = [dimension for dimension in long if dimension not in axes.values()]
        if len(set(axes.values())) != 2 or len(axes) != 2 or len(others) > 1:
            return None
        return cls(variables, axes, others[0] if others else None)

    def names(self) -> set[str]:
        """The variables that belong to the maps, and so are not channels."""
        spatial = set(self.axes.values())
        return {each.name for each in self.variables.values() if spatial & set(each.dimensions)}

    def read(self) -> Iterator[Frame]:
        coordinates = [_numbers(self.variables[axis], ...) for axis in self.axes]
        orders = [np.argsort(each) for each in coordinates]
        plane = self._plane([each[order] for each, order in zip(coordinates, orders, strict=True)])
        first = self.variables[plane.components[0]]
        count = first.shape[first.dimensions.index(self.frames)] if self.frames else 1
        if not count:
            raise RefusalError(error("no-measurements", "The file has a grid, and no frame."))
        mapped = {
            role: each
            for role, each in self.variables.items()
            if set(self.axes.values()) <= set(each.dimensions) <= set(first.dimensions)
        }
        for index in range(count):
            maps = {r: self._map(v, index)[np.ix_(*orders[::-1])] for r, v in mapped.items()}
            velocities = np.stack([maps[name] for name in plane.components])
            yield Frame(plane, velocities, flagged_missing(velocities, verdicts(maps, plane.shape)))

    def _plane(self, coordinates: list[NDArray[Any]]) -> Plane:
        if not all((np.diff(each) > 0).all() for each in coordinates):
            message = "The grid's coordinates repeat, or are missing. Export the file again."
            raise RefusalError(error("no-plane", message))
        units = {role: getattr(each, "units", None) for role, each in self.variables.items()}
        normal = self.variables.get(next(axis for axis in AXES if axis not in self.axes))
        is_placed = normal is not None and normal.size == 1
        return Plane.model_validate(
            {
                "axes": tuple(self.axes),
                "columns": coordinates[0].tolist(),
                "rows": coordinates[1].tolist(),
                "position": _numbers(normal, ...).item() if is_placed else None,
                "length_units": one_unit(units, AXES if is_placed else list(self.axes)),
                "components": [name for name in COMPONENTS if name in self.variables],
                "velocity_units": one_unit(units, COMPONENTS),
            }
        )

    def _map(self, variable: Any, index: int) -> NDArray[Any]:
        """Over (row, column)."""
        spatial = list(self.axes.values())
        key = tuple(
            slice(None) if name in spatial else index if name == self.frames else 0
            for name in variable.dimensions
        )
        values = _numbers(variable, key)
        return values.T if [d for d in variable.dimensions if d in spatial] == spatial else values


def _numbers(variable: Any, key: Any) -> NDArray[Any]:
    """Scaled as the file declares, with NaN for what it declares missing."""
    variable.set_auto_maskandscale(True)
    values = np.ma.asarray(variable[key])
    return np.ma.filled(values.astype(np.result_type(values.dtype, np.float32)), np.nan)
