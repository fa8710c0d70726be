"""The uncertainty of a measured plane, as maps and as one representative value a quantity."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from pydantic import NonNegativeFloat

from formats.english import listed
from formats.fields.derived import DerivedField, Map
from reporting import display
from reporting.analysis import Analysis
from reporting.fields.budget import PlaneBudget
from reporting.fields.parameters import FieldParameters
from reporting.fields.subject import (
    Subject,
    few_repeats,
    field_files,
    field_values,
    with_uncertainty,
)
from reporting.outcome import Cell, Column, Figure, Outcome, Table
from reporting.plots.fields import Panel, contours
from reporting.targets import Repeats
from tankstats.errors import MethodError

_SYSTEMATIC = {
    "systematic_mean": "Spatial mean",
    "systematic_deviation": "Spatial standard deviation",
    "systematic": "Representative b",
}
_EXPANDED = {
    "systematic": "Systematic b",
    "random": "Random s",
    "expanded": "U, one run",
    "expanded_of_mean": "U, mean of all",
    "expanded_of_range": "U, one run (% of range)",
    "expanded_of_mean_of_range": "U, mean (% of range)",
}
_IN_PERCENT = "in % of the carriage speed, or for stresses and k of its square"


class Parameters(FieldParameters):
    uniform: tuple[str, ...] = ()
    """Which of the runs are of uniform flow, with no model; by default those whose process, or
    a condition, begins with the word uniform."""
    speed_uncertainty_percent: NonNegativeFloat = 0
    """The standard uncertainty of the carriage speed, in %, to add to the systematic part."""


def field_uncertainty(target: Repeats, parameters: Parameters) -> Outcome:
    relative = parameters.model_copy(update={"nondimensional": True})
    whole = Subject.of(target, relative)
    for run in whole.runs:
        run.required_speed("An uncertainty in % of the carriage speed")
    budget = PlaneBudget.of(whole, parameters.uniform, parameters.speed_uncertainty_percent / 100)
    if not (budget.uniform or budget.has_random):
        raise MethodError(
            "One run shows no uncertainty. Name its repeats for the random part, and runs in "
            "uniform flow, with --uniform RUN, for the systematic part."
        )
    subject = replace(budget.subject, parameters=parameters)
    rows = {each.name: budget.representative(q) for q, each in enumerate(subject.quantities)}
    result = subject.derived(list(_maps(subject, budget)))
    values = {
        "runs": [run.target.name for run in subject.runs],
        "uniform_runs": [run.target.name for run in budget.uniform],
        "scale_factor": budget.scale_factor,
        "representative_percent": rows,
    }
    shown = [
        _table(
            "expanded",
            f"Representative uncertainties, {_IN_PERCENT}. U is at 95 %. " + parameters.treatment(),
            _EXPANDED,
            rows,
        )
    ]
    if budget.uniform:
        caption = f"Systematic standard uncertainties from uniform flow, {_IN_PERCENT}."
        shown.append(_table("systematic", caption, _SYSTEMATIC, rows))
    return Outcome(
        values | field_values(result),
        _conclusion(budget, rows),
        shown,
        _figures(result),
        [*subject.pooling_warnings(), *subject.warnings(), *_warnings(budget)],
        field_files(result),
    )


def _maps(subject: Subject, budget: PlaneBudget) -> Iterator[Map]:
    """The mean of the runs with its uncertainty, in the units asked for; the parts in percent."""
    parts = {
        "systematic": ("systematic standard uncertainty", budget.systematic),
        "random": ("random standard uncertainty of one run", budget.repeats.deviation),
        "expanded": ("uncertainty of one run at 95 %", budget.expanded(of_mean=False)),
    }
    limits, speed = budget.expanded(of_mean=True), subject.speed or 1.0
    for q, each in enumerate(subject.quantities):
        scale = speed ** subject.powers[q]
        mean = each.map(scale * budget.repeats.mean[q])
        yield from with_uncertainty(mean, scale * limits[q], "uncertainty of this mean at 95 %")
        for key, (what, shares) in parts.items():
            if shares is not None and np.isfinite(shares).any():
                name = f"{each.name}_{key}_percent"
                yield Map(name, f"{each.long_name}: {what}", "percent", 100 * shares[q])


def _table(
    name: str, caption: str, columns: dict[str, str], rows: dict[str, dict[str, float]]
) -> Table:
    headings = [Column("Quantity"), *(Column(text, digits=3) for text in columns.values())]
    cells: list[list[Cell]] = [
        [quantity, *(row[key] for key in columns)] for quantity, row in rows.items()
    ]
    return Table(name, caption, headings, cells)


def _figures(result: DerivedField) -> list[Figure]:
    captions = {
        "expanded": "Uncertainty of one run at 95 %",
        "systematic": "Systematic standard uncertainty",
        "random": "Random standard uncertainty of one run",
    }
    names, held = (*result.plane.components, "k"), {each.name for each in result.maps}
    return [
        contours(
            key,
            f"{caption}, {_IN_PERCENT}.",
            result.plane,
            [Panel(result[f"{name}_{key}_percent"], name) for name in names],
        )
        for key, caption in captions.items()
        if f"k_{key}_percent" in held
    ]


def _warnings(budget: PlaneBudget) -> Iterator[str]:
    yield from budget.filter_warnings()
    if not budget.uniform:
        yield "No run is of uniform flow, so the uncertainty lacks its systematic part."
    if not budget.has_random:
        yield "There are no repeats, so the uncertainty lacks its random part."
    yield from few_repeats(len(budget.subject.runs))


def _conclusion(budget: PlaneBudget, rows: dict[str, dict[str, float]]) -> str:
    names = budget.subject.plane.components
    limits = [f"{display.number(rows[name]['expanded'], 3)} % in {name}" for name in names]
    text = f"At 95 %, one run is uncertain by {listed(limits)}, of the carriage speed."
    if budget.scale_factor is None:
        return text
    return f"{text} Uniform flow gives a scale factor of {display.number(budget.scale_factor)}."


ANALYSIS = Analysis(
    name="field-uncertainty",
    title="Uncertainty of a flow field",
    method=(
        "The systematic part is each node's error in uniform flow, and the random part the scatter "
        "of repeated runs; they combine as 2√(b² + s²), and √(mean² + (2 sd)²) stands for a plane."
    ),
    takes=("repeats",),
    parameters=Parameters,
    function=field_uncertainty,
    position=180,
    of_fields=True,
)
