"""Maps that were computed from a flow field, as CF NetCDF and as Tecplot text."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from formats import units
from formats.cf.attributes import unit_attributes
from formats.cf.dataset import LOCK
from formats.cf.field import define_grid
from formats.facts import Condition
from formats.fields.frame import Floats
from formats.fields.plane import Plane

UNCERTAINTY = "_uncertainty"
"""Ends the name of the map that holds another's uncertainty."""

_NO_VALUE = 9.99e9


@dataclass(frozen=True)
class Map:
    name: str
    long_name: str
    units: str | None
    values: Floats
    """Over (row, column), with NaN where a node has none."""


@dataclass(frozen=True)
class DerivedField:
    plane: Plane
    position: Condition | None
    maps: Sequence[Map]

    def __getitem__(self, name: str) -> Map:
        return next(each for each in self.maps if each.name == name)

    def write_netcdf(self, path: Path, provenance: Mapping[str, Any]) -> None:
        """`provenance` has a title, and whatever else it takes to compute the maps again."""
        names = {each.name for each in self.maps}
        with LOCK, netCDF4.Dataset(path, "w", format="NETCDF4") as dataset:
            dataset.setncatts({key: _text(value) for key, value in provenance.items()})
            dataset.setncatts({"Conventions": "CF-1.11", "history": "Computed by Tankbook"})
            scalars = define_grid(dataset, self.plane, self.position)
            for each in self.maps:
                variable = dataset.createVariable(
                    each.name, "f8", self.plane.axes[::-1], fill_value=np.nan, fletcher32=True
                )
                variable.setncatts({"long_name": each.long_name} | unit_attributes(each.units))
                if scalars:
                    variable.coordinates = " ".join(scalars)
                if each.name + UNCERTAINTY in names:
                    variable.ancillary_variables = each.name + UNCERTAINTY
                variable[:] = each.values

    def write_tecplot(self, path: Path, provenance: Mapping[str, Any]) -> None:
        """One ordered zone. Tecplot has no NaN, so 9.99e9 stands for no value."""
        plane = self.plane
        grid = zip(plane.axes, np.meshgrid(plane.columns, plane.rows), strict=True)
        maps = [*(Map(axis, axis, plane.length_units, at) for axis, at in grid), *self.maps]
        header = [f"# {key}: {json.dumps(value)}" for key, value in provenance.items()]
        header += [
            f"# position along {plane.normal}: {self.position.value} {self.position.units or ''}"
            if self.position
            else "# position: not stated",
            f"# {_NO_VALUE:g} stands for no value: blank the nodes at which one is above 1e9.",
            "VARIABLES = " + ", ".join(map(_heading, maps)),
            f"ZONE I={len(plane.columns)}, J={len(plane.rows)}, DATAPACKING=POINT",
        ]
        table = np.column_stack([each.values.ravel() for each in maps])
        table[~np.isfinite(table)] = _NO_VALUE
        np.savetxt(path, table, "%.12g", header="\n".join(header), comments="", encoding="utf-8")


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _heading(each: Map) -> str:
    shown = units.display(each.units)
    unit = shown if shown.isascii() else each.units
    return f'"{each.name} [{unit}]"' if unit else f'"{each.name}"'
