"""The panels that show a velocity field."""

from collections.abc import Sequence

from formats.fields.derived import DerivedField
from reporting.plots.fields import Panel


def contoured(field: DerivedField) -> str:
    """The velocity through the plane, or where that was not measured, the first one."""
    plane = field.plane
    return next((n for n in plane.components if n not in plane.in_plane), plane.components[0])


def flow_panel(
    field: DerivedField,
    suffix: str = "",
    title: str | None = None,
    levels: Sequence[float] | None = None,
    mark: tuple[float, float] | None = None,
) -> Panel:
    """Contours of one velocity under the vectors in the plane, of the maps that end in `suffix`."""
    across, up = field.plane.in_plane
    has_both = {across, up} <= set(field.plane.components)
    arrows = (field[across + suffix].values, field[up + suffix].values) if has_both else None
    return Panel(field[contoured(field) + suffix], title, arrows, levels, mark=mark)
