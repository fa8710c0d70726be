"""A simulated plane: values at points that need not lie on a grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from formats.fields import tecplot, vector_table
from formats.fields.field import Flag
from formats.fields.frame import Floats, flagged_missing
from formats.fields.headings import Headings, name_and_unit, one_unit, verdicts
from formats.fields.plane import AXES, COMPONENTS
from formats.fields.spellings import bare
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.reading import read, reader_for, refusing
from formats.text.source import TextFile

ENERGY = "k"

_ENERGY_NAMES = (
    *("kmean", "k", "tke"),
    *("turbulentkineticenergy", "turbulencekineticenergy", "turbkineticenergy"),
)
"""The first that a table has is taken."""


@dataclass(frozen=True)
class Points:
    columns: dict[str, Floats]
    """Of x, y, z, u, v, w and k, those that the file has. A value that is not valid is NaN."""
    length_units: str | None
    velocity_units: str | None
    energy_units: str | None = None
    """All as written. Where k has none, it is in the square of the velocities'."""
    remarks: tuple[str, ...] = ()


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


def _of_table(written: Headings, table: Floats, hints: Hints) -> Points:
    headings = Headings.of(written.cells, means_first=True)
    found = {role: table[:, place] for role, place in headings.places.items()}
    names, energy_units = [name for name in COMPONENTS if name in found], None
    if (place := _energy_place(headings)) is not None:
        names.append(ENERGY)
        found[ENERGY], energy_units = table[:, place], name_and_unit(headings.cells[place])[1]
    values = np.array([found[name] for name in names])
    is_invalid = flagged_missing(values, verdicts(found, (len(table),))) != Flag.VALID
    values[:, is_invalid] = np.nan
    columns = {axis: found[axis] for axis in AXES if axis in found}
    length, velocity = (
        one_unit(hints.units, each) or one_unit(headings.units, each) for each in (AXES, COMPONENTS)
    )
    return Points(
        columns | dict(zip(names, values, strict=True)),
        length,
        velocity,
        hints.units.get(ENERGY, energy_units),
        tuple(_remarks(headings, int(is_invalid.sum()))),
    )


def _energy_place(headings: Headings) -> int | None:
    others = {bare(name_and_unit(cell)[0]): at for cell, at in headings.others.items()}
    return next((others[name] for name in _ENERGY_NAMES if name in others), None)


def _remarks(headings: Headings, invalid: int) -> Iterator[str]:
    if Headings.of(list(headings.others)).places.keys() & set(COMPONENTS):
        taken = (headings.cells[headings.places[c]] for c in COMPONENTS if c in headings.places)
        yield f"Of the simulation's velocities, these were taken: {', '.join(taken)}."
    if invalid:
        yield f"Simulated points that are marked as invalid, or lack a value: {invalid:,}."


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
    if plane.position is not None:
        columns[plane.normal] = np.full(plane.nodes, plane.position)
    return Points(columns, plane.length_units, plane.velocity_units)
