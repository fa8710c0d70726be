"""A run's vector maps in ``run.nc``: over (time, the plane's second axis, its first)."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from formats.cf.attributes import unit_attributes
from formats.cf.dataset import CHUNK, CHUNK_CACHE_BYTES, opened
from formats.facts import UNKNOWN, Condition
from formats.fields.field import FLAGS, Field, Flag
from formats.fields.plane import AXES, COMPONENTS, Plane


def define_grid(dataset: netCDF4.Dataset, plane: Plane, position: Condition | None) -> list[str]:
    """Write the coordinates, and return the names of those that are scalars."""
    for axis, coordinates in zip(plane.axes, (plane.columns, plane.rows), strict=True):
        dataset.createDimension(axis, len(coordinates))
        variable = dataset.createVariable(axis, "f8", (axis,), fill_value=False)
        variable.setncatts(_coordinate(f"Position along {axis}", plane.length_units))
        variable[:] = coordinates
    if position is None:
        return []
    variable = dataset.createVariable(plane.normal, "f8")
    variable.setncatts(_coordinate(f"Position of the plane along {plane.normal}", position.units))
    variable.assignValue(position.value)
    return [plane.normal]


def _coordinate(name: str, unit: str | None) -> dict[str, Any]:
    return {"long_name": name, "coverage_content_type": "coordinate"} | unit_attributes(unit)


def write_field(
    dataset: netCDF4.Dataset, field: Field, frames: str, position: Condition | None
) -> None:
    """`frames` is the dimension of the run's first axis."""
    plane = field.plane
    coordinates = ["time"] if frames == "sample" else []
    coordinates += define_grid(dataset, plane, position)
    shared = {"coordinates": " ".join(coordinates)} if coordinates else {}
    for name, samples in zip((*plane.components, FLAGS), field.samples, strict=True):
        variable = dataset.createVariable(
            name,
            samples.dtype,
            (frames, *reversed(plane.axes)),
            fletcher32=True,
            chunksizes=(min(field.frames, max(CHUNK // plane.nodes, 1)), *plane.shape),
            fill_value=False if name == FLAGS else np.nan,
            chunk_cache=CHUNK_CACHE_BYTES,
        )
        variable.setncatts((_FLAG_ATTRIBUTES if name == FLAGS else _velocity(name, plane)) | shared)
        variable.set_auto_maskandscale(False)
        for span in field.spans():
            variable[span.start : span.stop] = field.maps(samples, span)


_FLAG_ATTRIBUTES: dict[str, Any] = {
    "long_name": "What the PIV software said of the vector",
    "standard_name": "status_flag",
    "flag_values": np.array(list(Flag), np.int8),
    "flag_meanings": " ".join(flag.name.lower() for flag in Flag),
    "coverage_content_type": "qualityInformation",
}


def _velocity(name: str, plane: Plane) -> dict[str, Any]:
    return {
        "long_name": f"Velocity along {AXES[COMPONENTS.index(name)]}",
        **unit_attributes(plane.velocity_units),
        "ancillary_variables": FLAGS,
        "coverage_content_type": "physicalMeasurement",
        "comment": f"Use a vector only where {FLAGS} is 0.",
    }


@dataclass(frozen=True)
class _StoredMaps:
    path: Path
    name: str
    dtype: np.dtype[Any]
    frames: int
    nodes: int

    def __len__(self) -> int:
        return self.frames * self.nodes

    def __getitem__(self, span: slice, /) -> NDArray[Any]:
        start, stop, _ = span.indices(len(self))
        first = start // self.nodes
        with opened(self.path) as dataset:
            variable = dataset[self.name]
            variable.set_var_chunk_cache(size=CHUNK_CACHE_BYTES)
            maps = np.asarray(variable[first : -(-stop // self.nodes)], dtype=self.dtype)
        return maps.reshape(-1)[start - first * self.nodes : stop - first * self.nodes]


def stored_field(path: Path, plane: Plane, frames: int) -> Field:
    """The file is not opened until the maps are read."""

    def maps(name: str, data_type: str) -> _StoredMaps:
        return _StoredMaps(path, name, np.dtype(data_type), frames, plane.nodes)

    velocities = tuple(maps(name, plane.data_type) for name in plane.components)
    return Field(plane, velocities, maps(FLAGS, "int8"))


def read_field(path: Path, dataset: netCDF4.Dataset) -> Field | None:
    """The field that `write_field` put in the file, if it has one."""
    if FLAGS not in dataset.variables or dataset[FLAGS].ndim != 3:
        return None
    _, up, across = dataset[FLAGS].dimensions
    components = tuple(name for name in COMPONENTS if name in dataset.variables)
    normal = next(axis for axis in AXES if axis not in (across, up))
    length_units = getattr(dataset[across], "units", UNKNOWN)
    position = dataset.variables.get(normal)
    is_placed = position is not None and getattr(position, "units", UNKNOWN) == length_units
    plane = Plane(
        axes=(across, up),
        columns=dataset[across][:].tolist(),
        rows=dataset[up][:].tolist(),
        position=float(dataset[normal][...]) if is_placed else None,
        length_units=length_units,
        components=components,
        velocity_units=getattr(dataset[components[0]], "units", UNKNOWN),
        data_type=dataset[components[0]].dtype.name,
    )
    return stored_field(path, plane, len(dataset[FLAGS]))
