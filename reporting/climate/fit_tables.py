"""The fitted distributions as tables for people."""

from collections.abc import Mapping
from typing import Any

from reporting.climate.fit_values import PROBABILITIES
from reporting.climate.subject import Subject
from reporting.climate.words import count
from reporting.display import number, quantity
from reporting.outcome import Cell, Column, Table
from reporting.signals.wording import level
from tankstats.distributions.curve import Fit
from tankstats.distributions.ranking import JudgedFit, Ranking

_SYMBOLS = {"mu": "μ", "sigma": "σ", "beta1": "β₁", "beta2": "β₂", "kappa": "κ", "nu": "ν"}
_IN_UNITS = {"h_rms", "location", "scale"}
_COMPARED = 3


def fit_tables(subject: Subject, ranking: Ranking, values: Mapping[str, Any]) -> list[Table]:
    tables = [_ranking(subject, ranking), _parameters(subject, ranking)]
    tables.append(_quantiles(subject, ranking))
    if subject.source != "values" and values["rayleigh"]:
        tables.append(_highest(subject, values["rayleigh"]))
    return tables


def heading(fit: Fit) -> str:
    return fit.title[0].upper() + fit.title[1:]


def _ranking(subject: Subject, ranking: Ranking) -> Table:
    columns = [
        Column("Distribution"),
        Column("Kolmogorov distance", digits=3),
        Column("Inside the band"),
        Column("Outside its range", "%", digits=3),
        Column("χ²", digits=3),
        Column("Degrees of freedom"),
    ]
    rows: list[list[Cell]] = [
        [
            heading(judged.fit),
            judged.ks_distance,
            judged.inside_band,
            100 * judged.outside_support,
            judged.chi_square,
            judged.chi_square_dof,
        ]
        for judged in ranking.fits
    ]
    if any(judged.p_value for judged in ranking.fits):
        columns.append(Column("Bootstrap p", digits=2))
        rows = [[*row, judged.p_value] for row, judged in zip(rows, ranking.fits, strict=True)]
    caption = (
        f"Distributions fitted to {subject.name} ({count(subject.observations.n, 'value')}), the "
        f"closest first. The {level(ranking.confidence)} band is ±{number(ranking.half_width, 3)}."
    )
    return Table("ranking", caption, columns, rows)


def _parameters(subject: Subject, ranking: Ranking) -> Table:
    rows = [[heading(judged.fit), _listed(judged, subject.units)] for judged in ranking.fits]
    caption = "Parameters of the fits. The log-normal's are those of the natural logarithm."
    return Table("parameters", caption, [Column("Distribution"), Column("Parameters")], rows)


def _listed(judged: JudgedFit, units: str | None) -> str:
    def shown(name: str, value: float) -> str:
        has_units = name in _IN_UNITS or judged.family == "normal"
        return f"{_SYMBOLS.get(name, name)} = {quantity(value, units if has_units else None)}"

    parameters = judged.fit.parameters.items()
    return ", ".join(shown(name, value) for name, value in parameters if not isinstance(value, str))


def _quantiles(subject: Subject, ranking: Ranking) -> Table:
    """A quantile is observed only where the record is long enough to have a value beyond it."""
    observations, fits = subject.observations, [judged.fit for judged in ranking.fits[:_COMPARED]]
    rows: list[list[Cell]] = [
        [
            level(p),
            float(observations.quantile(p)) if min(p, 1 - p) * observations.n > 0.999 else None,
            *(float(fit.curve.quantile(p)) for fit in fits),
        ]
        for p in PROBABILITIES
    ]
    columns = [Column(name, subject.units) for name in ("Observed", *map(heading, fits))]
    caption = "Values that are not exceeded with a given probability, by the closest fits."
    return Table("quantiles", caption, [Column("Probability"), *columns], rows)


def _highest(subject: Subject, rayleigh: Mapping[str, Any]) -> Table:
    pairs = {
        "Mean of all" if name == "all" else f"Mean of the highest {name}": pair
        for name, pair in rayleigh["mean_of_highest"].items()
    } | {"Highest": rayleigh["maximum"]}
    columns = [
        Column("Height"),
        *(Column(name, subject.units) for name in ("Observed", "Rayleigh")),
    ]
    rows = [[name, pair["observed"], pair["fitted"]] for name, pair in pairs.items()]
    caption = "The highest waves, beside those expected of as many Rayleigh waves."
    return Table("highest", caption, columns, rows)
