"""Tables that sum up maps."""

from collections.abc import Sequence

import numpy as np

from formats import units
from formats.fields.derived import Map
from reporting.outcome import Cell, Column, Table
from tankstats.fields.uncertainty import Representative
from tankstats.series import Floats


def plane_mean(values: Floats) -> float:
    """Over the nodes that have a value; NaN if none has."""
    return Representative.of(values).mean


def ranges(name: str, caption: str, maps: Sequence[Map], limits: Sequence[Floats]) -> Table:
    """Each map's least, mean and greatest value, and the median of its `limits`."""
    rows: list[list[Cell]] = [
        [each.name, units.display(each.units), *_summary(each.values, limit)]
        for each, limit in zip(maps, limits, strict=True)
    ]
    headings = map(Column, ("Quantity", "Unit", "Least", "Mean", "Greatest"))
    return Table(name, caption, [*headings, Column("Median ±", digits=2)], rows)


def _summary(values: Floats, limits: Floats) -> list[Cell]:
    present, known = values[np.isfinite(values)], limits[np.isfinite(limits)]
    if not present.size:
        return [None] * 4
    median = float(np.median(known)) if known.size else None
    return [float(present.min()), float(present.mean()), float(present.max()), median]
