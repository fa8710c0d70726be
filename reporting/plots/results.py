"""A result against each factor with its error bars, and its residuals in the order of the runs."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from formats.facts import Condition
from reporting.display import labelled, words
from reporting.outcome import Figure
from reporting.reduction.conditions import Factors, describe
from reporting.reduction.results import Point, Result
from reporting.reduction.tables import part_name
from reporting.style import ACCENT, COLOURS, GREY, INK, MARKERS

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes


_BARS = "The bars are ± U about the mean of the repeats, and the grey dots single runs."
_MOST_IN_LEGEND = 12


def factor_figures(result: Result, factors: Factors, scale_note: str) -> Iterator[Figure]:
    """One for each factor that takes more than one level, or else one for the first."""
    varied = [f for f in factors if len({point.condition[f] for point in result.conditions}) > 1]
    for factor in varied or list(factors)[:1]:
        others = {name: factors[name] for name in varied if name != factor}
        caption = f"{result.title} against {factor}{scale_note}. {_BARS}"
        draw = partial(_draw_against, result, factor, factors[factor], others)
        yield Figure(part_name("result", result.name, factor), caption, draw, 0.46)


def _draw_against(
    result: Result,
    factor: str,
    units: str | None,
    others: Factors,
    figure: "matplotlib.figure.Figure",
) -> None:
    axes = figure.subplots()
    levels = list(dict.fromkeys(point.condition[factor] for point in result.conditions))
    in_words = any(isinstance(level, str) for level in levels)
    place = {level: index if in_words else float(level) for index, level in enumerate(levels)}
    across = {point.number: place[point.condition[factor]] for point in result.conditions}
    _draw_curves(axes, result, across, others, joined=not in_words)
    if in_words:
        axes.set_xticks(range(len(levels)), [str(level) for level in levels])
        axes.set_xlim(-0.5, len(levels) - 0.5)
    axes.set_xlabel(labelled(words(factor), units))


def against_figures(
    result: Result, other: Result, factors: Factors, scale_note: str
) -> list[Figure]:
    """Against another result, which stands for the factor that has the most levels."""
    across = {point.number: point.value for point in other.conditions}
    if result is other or not any(point.number in across for point in result.conditions):
        return []
    counts = {name: len({point.condition[name] for point in result.conditions}) for name in factors}
    rest = sorted(factors, key=lambda name: -counts[name])[1:]
    others = {name: factors[name] for name in rest if counts[name] > 1}

    def draw(figure: "matplotlib.figure.Figure") -> None:
        axes = figure.subplots()
        _draw_curves(axes, result, across, others, joined=True)
        axes.set_xlabel(other.axis_label)

    caption = f"{result.title} against {other.name}{scale_note}. {_BARS}"
    return [Figure(part_name("against", result.name), caption, draw, 0.46)]


def _draw_curves(
    axes: "Axes", result: Result, across: Mapping[int, float], others: Factors, *, joined: bool
) -> None:
    """A curve for each setting of the `others`. `across` places the conditions, by number."""
    curves: dict[str, list[Point]] = {}
    for point in (point for point in result.conditions if point.number in across):
        held = {words(k): Condition(value=point.condition[k], units=u) for k, u in others.items()}
        curves.setdefault(describe(held), []).append(point)
    for index, (label, points) in enumerate(curves.items()):
        points.sort(key=lambda point: across[point.number])
        x = [across[point.number] for point in points]
        values, bars = [p.value for p in points], [p.U for p in points]
        marker = MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]
        line, _, _ = axes.errorbar(
            x, values, bars, marker=marker, capsize=2.5, mfc="white", lw=0.8, label=label
        )
        if not joined:
            line.set_linestyle("none")
        repeated = np.repeat(x, [point.repeats for point in points])
        runs = [run.value for point in points for run in point.runs]
        axes.scatter(repeated, runs, s=4, color=GREY, linewidths=0, zorder=3)
    axes.set_ylabel(result.axis_label)
    if 1 < len(curves) <= _MOST_IN_LEGEND:
        axes.figure.legend(loc="outside upper center", ncols=3 if len(others) == 1 else 2)


def residual_figures(result: Result) -> list[Figure]:
    """One, or none where the order of the runs is not known or no repeats differ."""
    repeated = [run for point in result.conditions if point.repeats > 1 for run in point.runs]
    if not result.pooled_deviation or any(run.order is None for run in repeated):
        return []
    caption = (
        f"{result.title}: each run less the mean of its repeats, in the order of the runs. A slope "
        "would show drift."
    )
    return [
        Figure(part_name("residuals", result.name), caption, partial(_draw_order, result), 0.34)
    ]


def _draw_order(result: Result, figure: "matplotlib.figure.Figure") -> None:
    axes = figure.subplots()
    axes.axhline(0, color=GREY, lw=0.6)
    runs = [(run, p.value) for p in result.conditions if p.repeats > 1 for run in p.runs]
    axes.scatter([r.order or 0 for r, _ in runs], [r.value - m for r, m in runs], s=12, color=INK)
    for run, mean in runs:
        if run.outlier:
            at = (run.order or 0, run.value - mean)
            axes.scatter(*at, s=70, facecolors="none", edgecolors=ACCENT)
            axes.annotate(run.run, at, (8, -3), textcoords="offset points", color=ACCENT)
    axes.locator_params(axis="x", integer=True)
    axes.margins(y=0.12)
    axes.set(xlabel="Run order", ylabel=labelled("Residual", result.units))
