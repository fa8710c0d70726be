"""The convergence of a plane: its maps, its groups of nodes, and the frames still needed."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from formats.fields.derived import Map
from reporting import display
from reporting.fields.subject import Subject
from reporting.outcome import Column, Table
from tankstats.fields.convergence import GROUPS, Convergence
from tankstats.fields.ensemble import Statistics
from tankstats.series import Floats

SHARE_OF_NODES = 95
"""The percentage of the nodes that are to meet the targets."""

_ROWS = {
    "count": "Valid vectors, N",
    "intensity": "√k over the reference speed",
    "energy_share": "k over its range",
    "mean_error_percent": "E (% of the reference speed)",
    "variance_error_percent": "E_U (% of the range of k)",
}


@dataclass(frozen=True)
class Converged:
    found: Statistics
    speed: float
    """The carriage's, or where that is not known the greatest mean speed in the plane."""
    errors: Convergence

    @classmethod
    def of(cls, subject: Subject, found: Statistics, confidence: float) -> "Converged | None":
        """None where nothing fluctuates, as in a single frame."""
        if not np.any(found.energy > 0):
            return None
        fastest = float(np.nanmax(np.linalg.norm(found.means, axis=0)))
        speed = subject.speed or fastest or math.sqrt(np.nanmax(found.energy))
        return cls(found, speed, Convergence.of(found, speed, confidence))

    def maps(self) -> list[Map]:
        errors = self.errors
        of_means, of_stresses = (
            100 * each.max(axis=0) for each in (errors.mean_errors, errors.variance_errors)
        )
        return [
            Map(
                "mean_error_percent",
                "Largest E of a mean, of the reference speed",
                "percent",
                of_means,
            ),
            Map(
                "variance_error_percent",
                "Largest E_U of a stress, of k's range",
                "percent",
                of_stresses,
            ),
            Map("group", "Convergence group: 0 is A, 1 is B and 2 is C", "1", errors.groups),
        ]

    def groups(self) -> dict[str, dict[str, Any]]:
        """The least, greatest and mean value in each group that has nodes."""
        found, errors = self.found, self.errors
        maps = (
            found.count,
            np.sqrt(found.energy) / self.speed,
            found.energy / errors.energy_range,
            100 * errors.mean_errors,
            100 * errors.variance_errors,
        )
        return {
            name: {"nodes": int(inside.sum())}
            | {key: _range(each[..., inside]) for key, each in zip(_ROWS, maps, strict=True)}
            for index, name in enumerate(GROUPS)
            if (inside := errors.groups == index).any()
        }

    def table(self, unit: str | None) -> Table:
        groups = self.groups()
        rows = [["Nodes", *(f"{group['nodes']:,}" for group in groups.values())]]
        rows += [[text, *(_shown(g[key]) for g in groups.values())] for key, text in _ROWS.items()]
        caption = (
            "Convergence by group, as least to greatest (mean). k is up to 0.1 of its range in A, "
            f"up to 0.5 in B, and more in C. The reference speed is "
            f"{display.quantity(self.speed, unit)}."
        )
        return Table("groups", caption, [Column("Group"), *map(Column, groups)], rows)


def _range(values: Floats) -> dict[str, float]:
    return {"min": float(values.min()), "max": float(values.max()), "mean": float(values.mean())}


def _shown(values: dict[str, float]) -> str:
    shown = (f"{x:,.0f}" if x.is_integer() else display.number(x, 2) for x in values.values())
    return "{} to {} ({})".format(*shown)
