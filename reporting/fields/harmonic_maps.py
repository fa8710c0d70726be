"""The harmonics of a plane with their limits, as maps, tables and figures."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from formats import units
from formats.fields.derived import Map
from reporting import display
from reporting.fields.phasing import PhaseParameters
from reporting.fields.subject import Subject, with_uncertainty
from reporting.outcome import Cell, Column, Figure, Table
from reporting.plots.field_points import draw_cycle
from tankstats.fields.frames import Frames
from tankstats.fields.phase import Harmonics, PhaseAverage
from tankstats.fields.uncertainty import Limits, bias_limits, precision_limits
from tankstats.series import Floats

_CYCLE = np.linspace(0, math.tau, 73)
_LIMIT = "total uncertainty at 95 %"


@dataclass(frozen=True)
class HarmonicMaps:
    subject: Subject
    series: Harmonics
    bias: Limits
    precision: Limits
    total: Limits
    """NaN for a single run with no stated bias, of which nothing is known."""

    @classmethod
    def of(cls, subject: Subject, average: PhaseAverage, parameters: PhaseParameters) -> Self:
        stated = (
            parameters.gain_limit_percent / 100,
            parameters.offset_limit * subject.scale(subject.runs[0]),
            math.radians(parameters.phase_limit_deg),
        )
        bias = bias_limits(average.pooled, len(subject.plane.components), *stated)
        precision = precision_limits(average)
        is_bias_alone = len(average.runs) == 1 and any(stated)
        total = bias if is_bias_alone else bias.combined_with(precision)
        return cls(subject, average.pooled, bias, precision, total)

    def maps(self, phase: float) -> Iterator[Map]:
        """With the field rebuilt at `phase`, in degrees."""
        series, total, angle = self.series, self.total, np.radians([phase])
        rebuilt, rebuilt_limits = series.at(angle)[:, 0], total.at(series, angle)[:, 0]
        amplitudes, phases = series.amplitudes, np.degrees(series.phases)
        for q, each in enumerate(self.subject.quantities):
            parts = [
                (each.map(series.means[q], "_mean", ", mean"), total.means[q]),
                (each.map(rebuilt[q], "_rebuilt", f" at {phase:g}°"), rebuilt_limits[q]),
            ]
            for n in range(series.order):
                harmonic = f"{each.long_name}, harmonic {n + 1}"
                size = Map(
                    f"{each.name}_amplitude_{n + 1}",
                    f"{harmonic}, amplitude",
                    each.units,
                    amplitudes[q, n],
                )
                lead = Map(
                    f"{each.name}_phase_{n + 1}", f"{harmonic}, phase", "degree", phases[q, n]
                )
                parts += [(size, total.amplitudes[q, n]), (lead, np.degrees(total.phases[q, n]))]
            yield from (m for part in parts for m in with_uncertainty(*part, _LIMIT))

    def at(self, node: tuple[int, int]) -> dict[str, dict[str, Any]]:
        """Each quantity's harmonics and rebuilt history at a node, with their limits."""
        one = (..., slice(node[0], node[0] + 1), slice(node[1], node[1] + 1))
        series = Harmonics(self.series.weights[one])
        parts = {"bias": self.bias, "precision": self.precision, "uncertainty": self.total}
        found = {"": _described(series, series.at(_CYCLE))}
        for key, limits in parts.items():
            own = Limits(limits.means[one], limits.amplitudes[one], limits.phases[one])
            found[f"_{key}"] = _described(own, own.at(series, _CYCLE))
        return {
            each.name: {
                key + suffix: values[q, ..., 0, 0]
                for suffix, described in found.items()
                for key, values in described.items()
            }
            for q, each in enumerate(self.subject.quantities)
        }

    def table(self, node: tuple[int, int]) -> Table:
        at, rows = self.at(node), list[list[Cell]]()
        kinds = ("", "_bias", "_precision", "_uncertainty")
        for each in self.subject.quantities:
            own, unit = at[each.name], units.display(each.units)
            rows.append([f"{each.name} mean", unit, *(float(own[f"mean{k}"]) for k in kinds)])
            for n in range(self.series.order if each.name in (*"uvw", "k") else 0):
                for key, shown, word in (
                    ("amplitudes", unit, "amplitude"),
                    ("phases_deg", "°", "phase"),
                ):
                    cells = (float(own[key + kind][n]) for kind in kinds)
                    rows.append([f"{each.name} {word} {n + 1}", shown, *cells])
        limits = (Column(name, digits=2) for name in ("Bias B", "Precision P", "Total U"))
        caption = f"Harmonics at {self.subject.place(*node)}, with their limits at 95 %."
        return Table(
            "point", caption, [Column("Term"), Column("Unit"), Column("Value"), *limits], rows
        )

    def figure(self, node: tuple[int, int], frames: Sequence[Frames]) -> Figure:
        plane, at = self.subject.plane, self.at(node)
        labels = [display.labelled(name, plane.velocity_units) for name in plane.components]
        rebuilt = [
            [at[n][key] for n in plane.components] for key in ("history", "history_uncertainty")
        ]

        def draw(figure: Any) -> None:
            phases = np.concatenate([run.phases for run in frames])
            vectors = np.hstack([run.history(*node) for run in frames])
            draw_cycle(labels, (phases, vectors), np.array(rebuilt), figure)

        caption = f"The vectors at {self.subject.place(*node)} by phase, and the rebuilt history."
        return Figure("point", caption, draw, 0.22 * len(labels))


def _described(parts: Harmonics | Limits, history: Floats) -> dict[str, Floats]:
    """The history is every 5° from 0 to 360."""
    return {
        "mean": parts.means,
        "amplitudes": parts.amplitudes,
        "phases_deg": np.degrees(parts.phases),
        "history": history,
    }
