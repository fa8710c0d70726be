"""How long a wave climate must be observed for its mean to be known."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from reporting.analysis import Analysis
from reporting.climate import subject
from reporting.climate.histogram_file import is_histogram
from reporting.climate.pool import Pool
from reporting.climate.words import count
from reporting.climate.years import Years, is_used, without_years, years_of
from reporting.display import number
from reporting.outcome import Cell, Column, Figure, Outcome, Table
from reporting.parameters import ChannelParameters, Confidence, TargetPercent
from reporting.plots import duration as plots
from reporting.signals.wording import level, percent
from reporting.targets import Repeats
from tankstats.duration import (
    DAYS_A_YEAR,
    observations_needed,
    require_distinct_from_zero,
    years_needed,
)
from tankstats.series import present, require_variation

_DAY = 86_400
_Days = Annotated[float, Field(ge=0.001, le=3660)]


class Parameters(ChannelParameters):
    target_percent: TargetPercent = 5
    """The half-width that is wanted for the mean, in per cent."""
    confidence: Confidence = 0.9
    """The probability that the true mean lies within it."""
    days: tuple[_Days, ...] = Field(default=(7.0, 10.0), min_length=1, max_length=5)
    """The days between independent observations; each gives a duration."""

    @property
    def tolerance(self) -> float:
        return self.target_percent / 100


@dataclass(frozen=True)
class _Climate:
    name: str
    label: str
    units: str | None
    n: int
    mean: float
    std: float
    years: Years
    warnings: list[str]
    is_brief: bool = False
    """Whether it lasts less than a day, as a run in the tank does."""


def duration(repeats: Repeats, parameters: Parameters) -> Outcome:
    is_table = not (parameters.channel or parameters.window) and is_histogram(repeats.runs[0])
    climate = _of_histogram(repeats) if is_table else _of_channel(repeats, parameters)
    aim = parameters.tolerance, parameters.confidence
    require_distinct_from_zero(climate.mean, climate.std, climate.n)
    needed = observations_needed(climate.mean, climate.std, *aim)
    spans = {days: years_needed(needed, days) for days in sorted(parameters.days)}
    return Outcome(
        values={
            "units": climate.units,
            "n": climate.n,
            "mean": climate.mean,
            "std": climate.std,
            "observations_needed": needed,
            "durations": [{"days": days, "years": years} for days, years in spans.items()],
            "years": [vars(year) | {"used": is_used(year)} for year in climate.years.observed],
            "year_to_year": climate.years.variability,
        },
        conclusion=_conclusion(climate, parameters, needed, list(spans.values())),
        tables=_tables(climate, parameters, needed, spans),
        figures=_figures(climate, parameters),
        warnings=climate.warnings + climate.years.warnings,
    )


def _of_channel(repeats: Repeats, parameters: Parameters) -> _Climate:
    pool = Pool.of(repeats, parameters.channel, parameters.window)
    values = present(pool.values, 4, "a duration of sampling")
    require_variation(values, "scatter to average out")
    years = years_of(repeats, pool, parameters.tolerance, parameters.confidence)
    timed = all(part.has_time for part in pool.parts)
    seconds = sum(np.nanmax(part.seconds) - np.nanmin(part.seconds) for part in pool.parts)
    mean, std = float(values.mean()), float(values.std(ddof=1))
    is_brief = bool(timed and seconds < _DAY)
    named = pool.name, pool.label, pool.units
    return _Climate(*named, len(values), mean, std, years, pool.warnings, is_brief)


def _of_histogram(repeats: Repeats) -> _Climate:
    table = subject.histogram(repeats)
    seen, years = table.observations, without_years("a histogram has no dates")
    return _Climate(table.name, table.label, table.units, seen.n, seen.mean, seen.std, years, [])


def _every(days: float) -> str:
    return "One observation a day" if days == 1 else f"One observation every {days:g} days"


def _aim(climate: _Climate, parameters: Parameters) -> str:
    tolerance, confidence = level(parameters.tolerance), level(parameters.confidence)
    return f"the mean of {climate.name} to ±{tolerance} ({confidence})"


def _conclusion(climate: _Climate, parameters: Parameters, needed: int, spans: list[float]) -> str:
    aim, observations = _aim(climate, parameters), count(needed, "independent observation")
    if climate.is_brief:
        return (
            f"Knowing {aim} takes {observations}; this record is a run and not a climate, so use "
            "the convergence analysis to learn how many seconds that is."
        )
    years = " to ".join(dict.fromkeys(number(span, 2) for span in (spans[0], spans[-1])))
    days = " to ".join(dict.fromkeys(f"{pick(parameters.days):g}" for pick in (min, max)))
    unit = "day" if days == "1" else "days"
    plan = f"To know {aim}, observe for {years} years ({observations}, {days} {unit} apart)"
    if (yearly := climate.years.variability) is None:
        return f"{plan}."
    held = len(climate.years.used)
    error = percent(yearly.half_width / abs(yearly.mean))
    enough = "are enough" if held >= yearly.years_needed else "are too few"
    return (
        f"{plan}; the scatter of the yearly means asks for {yearly.years_needed:,} years, and by "
        f"that measure the {held} on record {enough} (±{error})."
    )


def _tables(
    climate: _Climate, parameters: Parameters, needed: int, spans: dict[float, float]
) -> list[Table]:
    units, yearly = climate.units, climate.years.variability
    rows: list[list[Cell]] = [
        [_every(days), climate.mean, climate.std, needed, years] for days, years in spans.items()
    ]
    if yearly:
        whole = yearly.years_needed
        rows.append(["Each year's mean", yearly.mean, yearly.std, whole, whole])
    columns = [
        Column("Taken as independent"),
        Column("Mean", units),
        Column("Standard deviation", units, digits=3),
        Column("Observations needed"),
        Column("Years needed", digits=3),
    ]
    tables = [
        Table("duration", f"What it takes to know {_aim(climate, parameters)}.", columns, rows)
    ]
    if yearly:
        columns = [
            Column("Year"),
            Column("Samples"),
            Column("Observed", "%", 3),
            Column("Mean", units),
        ]
        rows = [[str(y.year), y.n, 100 * y.coverage, y.mean] for y in climate.years.observed]
        tables.append(Table("years", f"Yearly means of {climate.name}.", columns, rows))
    return tables


def _figures(climate: _Climate, parameters: Parameters) -> list[Figure]:
    curves = {
        _every(days): plots.Sampling(climate.std / abs(climate.mean), days)
        for days in sorted(set(parameters.days))
    }
    if yearly := climate.years.variability:
        curves["Yearly means"] = plots.Sampling(yearly.std / abs(yearly.mean), DAYS_A_YEAR)
    draw = partial(
        plots.draw_error,
        curves=curves,
        tolerance=parameters.tolerance,
        confidence=parameters.confidence,
    )
    caption = (
        f"How closely the mean of {climate.name} is known after a number of years, with "
        f"{level(parameters.confidence)} confidence."
    )
    figures = [Figure("duration", caption, draw, aspect=0.4)]
    if yearly:
        caption = f"Yearly means of {climate.name}, with the tolerance about their mean."
        draw = partial(
            plots.draw_years,
            years=climate.years.observed,
            mean=yearly.mean,
            tolerance=parameters.tolerance,
            label=climate.label,
        )
        figures.append(Figure("years", caption, draw, aspect=0.4))
    return figures


ANALYSIS = Analysis(
    name="duration",
    title="Duration of sampling",
    method=(
        "The number of independent observations that give the mean to a tolerance follows from "
        "Student's t; it is turned into years at an assumed interval between such observations, "
        "and found again from the scatter of the yearly means (Mathewson, 1955)."
    ),
    takes=("repeats",),
    parameters=Parameters,
    function=duration,
    position=110,
)
