"""What a run's manifest says of its vector maps."""

from typing import Literal

from formats.model import Model

AxisName = Literal["x", "y", "z"]

AXES: tuple[AxisName, ...] = ("x", "y", "z")
COMPONENTS = ("u", "v", "w")
"""The velocities along `AXES`."""

PIXEL = "pixel"
"""The unit of positions and displacements in an image. It is no length, and they no velocity."""


class Plane(Model):
    """A rectangular grid, and what was measured at its nodes."""

    axes: tuple[AxisName, AxisName]
    """The axis along a row of the grid, and the one along a column."""
    columns: tuple[float, ...]
    """The rising coordinates along the first axis."""
    rows: tuple[float, ...]
    """The rising coordinates along the second axis."""
    position: float | None = None
    """The coordinate along the third axis, where the files state it."""
    length_units: str | None = None
    components: tuple[str, ...]
    """Two or three of u, v and w, in that order."""
    velocity_units: str | None = None
    data_type: str = "float64"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def nodes(self) -> int:
        return len(self.rows) * len(self.columns)

    @property
    def normal(self) -> AxisName:
        return next(axis for axis in AXES if axis not in self.axes)

    @property
    def in_plane(self) -> tuple[str, str]:
        """The velocities along the plane's two axes."""
        return COMPONENTS[AXES.index(self.axes[0])], COMPONENTS[AXES.index(self.axes[1])]

    def has_grid_of(self, other: "Plane") -> bool:
        """To a hundredth of the mean spacing, which rounding in a text file stays within."""
        alike = (self.axes, self.shape) == (other.axes, other.shape)
        return alike and _agree(self.columns, other.columns) and _agree(self.rows, other.rows)

    def describe(self) -> str:
        spans = (
            f"{axis} from {along[0]:g} to {along[-1]:g}"
            for axis, along in zip(self.axes, (self.columns, self.rows), strict=True)
        )
        return f"{len(self.columns)} × {len(self.rows)} nodes, {' and '.join(spans)}"


def _agree(one: tuple[float, ...], other: tuple[float, ...]) -> bool:
    tolerance = (one[-1] - one[0]) / len(one) / 100
    return one == other or all(abs(a - b) <= tolerance for a, b in zip(one, other, strict=True))
