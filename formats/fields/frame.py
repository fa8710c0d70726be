"""One vector map, and how a file's list of vectors is laid out on its grid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.fields.field import Flag
from formats.fields.plane import AXES, COMPONENTS, AxisName, Plane
from formats.findings import Finding, RefusalError, error, warning

Floats = NDArray[np.float64]

_NO_VALUE = 1e9
"""Programs write 9.99e9 or the like where there is no vector."""
_SPARSEST = 20
"""A grid may have this many nodes for each vector; beyond that, the points are scattered."""
_JITTER = 0.02


@dataclass(frozen=True)
class Frame:
    plane: Plane
    velocities: NDArray[Any]
    """Over (component, row, column)."""
    flags: NDArray[np.int8]
    seconds: float | None = None
    format: str = "netcdf"
    findings: tuple[Finding, ...] = ()
    meta: Mapping[str, str] = field(default_factory=dict)


def flagged_missing(velocities: NDArray[Any], flags: NDArray[np.int8]) -> NDArray[np.int8]:
    """Turn codes for no value into NaN, and flag a vector that has one, unless it is flagged."""
    absent = ~(np.abs(velocities) < _NO_VALUE)
    velocities[absent] = np.nan
    return np.where(absent.any(axis=0) & (flags == Flag.VALID), Flag.MISSING, flags).astype(np.int8)


def gridded(
    columns: Mapping[str, Floats], flags: NDArray[np.int8], units: tuple[str | None, str | None]
) -> Frame:
    """The grid is built from the coordinates, so the order of the vectors does not matter."""
    axes, position = _orientation(columns)
    (across, column), (up, row) = (_levels(columns[axis]) for axis in axes)
    if across.size * up.size > row.size:
        (across, column), (up, row) = (_levels(columns[axis], _JITTER) for axis in axes)
    nodes, at = across.size * up.size, row * across.size + column
    if nodes > _SPARSEST * at.size or np.bincount(at).max() > 1:
        raise _no_plane("The vectors are not one to a node of a rectangular grid.")
    components = tuple(name for name in COMPONENTS if name in columns)
    velocities = np.full((len(components), nodes), np.nan)
    velocities[:, at] = [columns[name] for name in components]
    placed = np.full(nodes, Flag.MISSING, np.int8)
    placed[at] = flags
    plane = Plane(
        axes=axes,
        columns=tuple(across.tolist()),
        rows=tuple(up.tolist()),
        position=position,
        length_units=units[0],
        components=components,
        velocity_units=units[1],
    )
    message = f"{nodes - at.size:,} of the grid's {nodes:,} nodes have no line, and are missing."
    return Frame(
        plane,
        velocities.reshape(-1, *plane.shape),
        flagged_missing(velocities, placed).reshape(plane.shape),
        findings=(warning("absent-nodes", message),) if at.size < nodes else (),
    )


def _orientation(columns: Mapping[str, Floats]) -> tuple[tuple[AxisName, AxisName], float | None]:
    """The two coordinates that vary, and the value of the third."""
    given = [axis for axis in AXES if axis in columns]
    if not all(np.isfinite(columns[axis]).all() for axis in given):
        raise _no_plane("A vector has no position.")
    extents = {axis: float(np.ptp(columns[axis])) for axis in given}
    varying = [axis for axis in given if extents[axis] > 1e-6 * max(extents.values())]
    if len(varying) != 2:
        raise _no_plane(f"The positions vary along {len(varying)} axes, and a plane's along two.")
    position = next((float(columns[axis][0]) for axis in given if axis not in varying), None)
    return (varying[0], varying[1]), position


def _levels(coordinates: Floats, jitter: float = 0) -> tuple[Floats, NDArray[np.intp]]:
    """The distinct values, and which each is. Those within `jitter` of a step count as one."""
    distinct = np.unique(coordinates)
    steps = np.diff(distinct)
    levels = distinct[np.concatenate([[True], steps > jitter * steps.max()])]
    return levels, np.searchsorted(levels, coordinates, side="right") - 1


def _no_plane(cause: str) -> RefusalError:
    message = f"{cause} Export one plane of vectors on a rectangular grid."
    return RefusalError(error("no-plane", message))
