"""The mean flow and the turbulence of a plane, and how far they have converged."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PositiveFloat

from formats import units
from formats.english import counted
from formats.fields.derived import DerivedField, Map
from reporting import display
from reporting.analysis import Analysis
from reporting.fields import tables
from reporting.fields.convergence import SHARE_OF_NODES, Converged
from reporting.fields.panels import contoured, flow_panel
from reporting.fields.parameters import PointParameters
from reporting.fields.subject import Subject, field_files, field_values, with_uncertainty
from reporting.outcome import Column, Figure, Outcome, Table
from reporting.parameters import Confidence
from reporting.plots.field_points import draw_history
from reporting.plots.fields import Panel, contours
from reporting.signals import wording
from reporting.targets import Repeats
from tankstats.errors import MethodError
from tankstats.fields.convergence import GROUPS, frames_needed
from tankstats.fields.ensemble import ensemble
from tankstats.fields.frames import Frames, pulse_interval

Percent = Annotated[float, Field(ge=0.001, le=100)]


class Parameters(PointParameters):
    divisor: Literal["n-1", "n"] = "n-1"
    """Of the Reynolds stresses."""
    confidence: Confidence = 0.95
    """Of the intervals and the convergence errors."""
    mean_target_percent: Percent = 1
    """The error E that the means are to reach, in % of the reference speed."""
    stress_target_percent: Percent = 10
    """The error E_U that the normal stresses are to reach, in % of the range of k."""
    displacement: PositiveFloat | None = None
    """Also give the pulse interval in which particles of the wake travel this far, in metres."""


def field(target: Repeats, parameters: Parameters) -> Outcome:
    subject = Subject.of(target, parameters)
    subject.require_one_position()
    node = parameters.point and subject.node(parameters.point)
    frames = subject.frames()
    found = ensemble(frames).statistics(subject.least, int(parameters.divisor == "n-1"))
    if not np.isfinite(found.means).any():
        raise MethodError(
            f"No node has {subject.least} valid vectors. Loosen the filters, or lower min_valid."
        )
    maps = [q.map(values) for q, values in zip(subject.quantities, found.quantities, strict=True)]
    limits = found.half_widths(parameters.confidence)
    level = f"half-width of the {wording.level(parameters.confidence)} interval"
    derived = [Map("valid", "Valid vectors", "1", found.count)]
    derived += (
        m for pair in zip(maps, limits, strict=True) for m in with_uncertainty(*pair, level)
    )
    converged = Converged.of(subject, found, parameters.confidence)
    values: dict[str, Any] = subject.tally(found.count) | {
        "nodes": int(np.isfinite(found.means[0]).sum())
    }
    caption = f"Over the {values['nodes']:,} nodes that have values. ± is the {level}."
    caption += f" {parameters.treatment()}"
    shown = [tables.ranges("quantities", caption, maps, list(limits))]
    if converged:
        needed, values["convergence"] = _needs(subject, converged, parameters)
        derived += (*converged.maps(), needed)
        shown.append(converged.table(subject.plane.velocity_units))
    if parameters.displacement:
        speed = subject.runs[0].required_speed("A pulse interval")
        values["pulse_interval"] = pulse_interval(parameters.displacement, speed)
    result = subject.derived(derived)
    outcome = Outcome(
        values | field_values(result),
        _conclusion(values, parameters),
        shown,
        _figures(subject, result, node, has_turbulence=converged is not None),
        [*subject.pooling_warnings(), *subject.warnings()],
        field_files(result),
    )
    return _with_point(outcome, subject, frames, result, node) if node else outcome


def _needs(
    subject: Subject, converged: Converged, parameters: Parameters
) -> tuple[Map, dict[str, Any]]:
    needed = frames_needed(
        converged.found,
        subject.count,
        parameters.mean_target_percent / 100 * converged.speed,
        parameters.stress_target_percent / 100 * converged.errors.energy_range,
        parameters.confidence,
    )
    frames = math.ceil(np.nanpercentile(needed, SHARE_OF_NODES))
    more = max(frames - subject.count, 0)
    return Map("frames_needed", "Frames needed to meet the targets", "1", needed), {
        "reference_speed": converged.speed,
        "energy_range": converged.errors.energy_range,
        "groups": converged.groups(),
        "frames_needed": frames,
        "more_frames": more,
        "more_runs": math.ceil(more * len(subject.runs) / subject.count),
    }


def _conclusion(values: dict[str, Any], parameters: Parameters) -> str:
    text = f"{values['valid_vectors']:,} valid vectors in {counted(values['frames'], 'frame')}"
    if dropped := values["filtered_vectors"]:
        text += f", after the filters dropped {dropped:,}"
    needs = values.get("convergence")
    targets = (
        f"{SHARE_OF_NODES} % of the nodes to reach E ≤ {parameters.mean_target_percent:g} % and "
        f"E_U ≤ {parameters.stress_target_percent:g} %"
    )
    if needs is None:
        text += "; nothing fluctuates, so convergence cannot be judged."
    elif needs["more_frames"]:
        runs = counted(needs["more_runs"], "more run")
        text += f"; it takes {needs['more_frames']:,} more frames ({runs}) for {targets}."
    else:
        text += f", which is enough for {targets}."
    if interval := values.get("pulse_interval"):
        text += f" The pulse interval for that displacement is {1e6 * interval:.0f} µs."
    return text


def _figures(
    subject: Subject, result: DerivedField, node: tuple[int, int] | None, *, has_turbulence: bool
) -> list[Figure]:
    plane, components = result.plane, len(result.plane.components)
    mark = node and (plane.columns[node[1]], plane.rows[node[0]])
    caption = f"Contours of the mean {contoured(result)}, and the mean vectors in the plane."
    figures = [contours("mean", caption, plane, [flow_panel(result, mark=mark)])]
    if not has_turbulence:
        return figures
    stresses = [Panel(result[each.name]) for each in subject.quantities[components:-1]]
    convergence = [
        Panel(result["valid"], "Valid vectors"),
        Panel(result["group"], "Group", labels=list(GROUPS)),
        Panel(result["mean_error_percent"], "E"),
        Panel(result["variance_error_percent"], "E_U"),
    ]
    caption = "Convergence: the largest error of a mean velocity, E, and of a normal stress, E_U."
    return [
        *figures,
        contours("energy", "Turbulent kinetic energy.", plane, [Panel(result["k"])]),
        contours("stresses", "Reynolds stresses.", plane, stresses),
        contours("convergence", caption, plane, convergence),
    ]


def _with_point(
    outcome: Outcome,
    subject: Subject,
    frames: Sequence[Frames],
    result: DerivedField,
    node: tuple[int, int],
) -> Outcome:
    plane, place = result.plane, subject.place(*node)
    history = np.hstack([run.history(*node) for run in frames])
    if not (valid := int(result["valid"].values[node])):
        raise MethodError(f"The node at {place} has no valid vector. Choose another point.")
    at = {each.name: float(each.values[node]) for each in result.maps}
    point = dict(zip(plane.axes, (plane.columns[node[1]], plane.rows[node[0]]), strict=True))
    histories = dict(zip(plane.components, history, strict=True))
    table = Table(
        "point",
        f"At {place}, from {valid:,} valid vectors.",
        [Column("Quantity"), Column("Unit"), Column("Value", digits=5), Column("±", digits=2)],
        [
            [q.name, units.display(q.units), at[q.name], at[f"{q.name}_uncertainty"]]
            for q in subject.quantities
        ],
    )
    labels = [display.labelled(name, plane.velocity_units) for name in plane.components]
    draw = partial(draw_history, labels, history)
    figure = Figure("point", f"History and distribution at {place}.", draw, 0.22 * len(labels))
    return replace(
        outcome,
        values={**outcome.values, "point": point | at | {"valid": valid, "history": histories}},
        tables=[*outcome.tables, table],
        figures=[*outcome.figures, figure],
    )


ANALYSIS = Analysis(
    name="field",
    title="Flow field",
    method=(
        "Means and Reynolds stresses at each node, over the valid vectors of all frames and runs, "
        "with the convergence errors of independent samples; a rejected vector is never replaced."
    ),
    takes=("repeats",),
    parameters=Parameters,
    function=field,
    position=160,
    of_fields=True,
)
