"""A simulated plane: values at points that need not lie on a grid."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from formats.fields import tecplot, vector_table
from formats.fields.frame import Floats
from formats.fields.headings import Headings, one_unit
from formats.fields.plane import AXES, COMPONENTS
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.reading import read, reader_for, refusing
from formats.text.source import TextFile

ENERGY = "k"

_ENERGY_NAMES = ("k", "tke", "turbulent kinetic energy")


@dataclass(frozen=True)
class Points:
    columns: dict[str, Floats]
    """Of x, y, z, u, v, w and k, those that the file has."""
    length_units: str | None
    velocity_units: str | None
    """Both as written. k is in the square of the second."""


def read_points(path: Path, hints: Hints) -> Points | None:
    """None for a file that has no positions and velocities."""
    reader = reader_for(path).name
    if reader == "netcdf":
        return _of_grid(path, hints)
    if reader not in ("piv", "table"):
        return None
    with refusing(path):
        text = TextFile(path, hints.encoding)
        head = next(text.blocks()).data[: 1 << 16].decode(errors="replace")
        if tecplot.recognises(head):
            zones = [(headings, table) for headings, table, _ in tecplot.tables(text.blocks())]
            return _of_table(zones[0][0], np.vstack([table for _, table in zones]), hints)
        if found := vector_table.headed_table(head, text.blocks()):
            return _of_table(*found, hints)
    return None


def _of_table(headings: Headings, table: Floats, hints: Hints) -> Points:
    roles = (*AXES, *COMPONENTS)
    columns = {role: table[:, place] for role, place in headings.places.items() if role in roles}
    for heading, place in headings.others.items():
        if heading.partition("[")[0].partition("(")[0].strip().lower() in _ENERGY_NAMES:
            columns[ENERGY] = table[:, place]
    units = (
        one_unit(hints.units, each) or one_unit(headings.units, each) for each in (AXES, COMPONENTS)
    )
    return Points(columns, *units)


def _of_grid(path: Path, hints: Hints) -> Points | None:
    field = read(path, hints).field
    if field is None:
        return None
    if field.frames > 1:
        message = f"It has {field.frames:,} frames. Give the simulation's mean flow as one."
        raise RefusalError(error("several-frames", message, file=path.name))
    plane = field.plane
    maps = (*np.meshgrid(plane.columns, plane.rows), *field.valid(range(1)))
    columns = dict(zip((*plane.axes, *plane.components), map(np.ravel, maps), strict=True))
    return Points(columns, plane.length_units, plane.velocity_units)
