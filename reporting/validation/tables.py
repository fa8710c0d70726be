"""The tables of a validation."""

from collections.abc import Sequence

from reporting.outcome import Column, Table
from reporting.reduction.conditions import Factors, level_text
from reporting.reduction.tables import part_name
from reporting.validation.comparing import Compared
from reporting.validation.forces import Taken
from reporting.validation.judging import Judged
from reporting.validation.matching import Unmatched


def verdict_table(compared: Compared, factors: Factors) -> Table:
    result = compared.experiment
    sizes = {"D": 4, "U_D": 2, "S": 4, "U_SN": 2, "E": 3, "U_V": 3}
    return Table(
        part_name("validation", result.name),
        f"{result.title}: the experiment D, the simulation S and E = D − S, with uncertainties at "
        "95 %.",
        [
            *(Column(name, units) for name, units in factors.items()),
            *(Column(key, result.units, digits) for key, digits in sizes.items()),
            Column("E/D", "percent", 2),
            Column("Verdict"),
        ],
        [
            [*_levels(each), *(getattr(each, key) for key in sizes), each.E_percent, each.verdict]
            for each in compared.conditions
        ],
    )


def grid_table(compared: Compared, factors: Factors) -> Table:
    result = compared.experiment
    return Table(
        part_name("grids", result.name),
        f"{result.title} on three grids, with their apparent order of convergence p.",
        [
            *(Column(name, units) for name, units in factors.items()),
            *(Column(name, result.units) for name in ("Fine", "Medium", "Coarse", "Extrapolated")),
            *(Column(name, digits=3) for name in ("r21", "r32", "p")),
            Column("Convergence"),
        ],
        [
            [
                *_levels(each),
                *(solution.value for solution in each.solutions[:3]),
                *(grids.extrapolated, *grids.ratios, grids.order, grids.behaviour),
            ]
            for each in compared.conditions
            if (grids := each.grids)
        ],
    )


def forces_table(taken: Sequence[Taken]) -> Table:
    return Table(
        "forces",
        "What was taken from each force file. Where it stands for an input of the result's "
        "equation, the other inputs are the experiment's.",
        [
            *map(Column, ("File", "Channel")),
            *(Column(name, "s") for name in ("From", "To")),
            Column("Statistic"),
            Column("Value", taken[0].units if taken else None, 5),
            Column("Input"),
        ],
        [
            [t.file, t.channel, *t.window, t.statistic, t.value, t.input]
            for t in dict.fromkeys(taken)
        ],
    )


def unmatched_table(unmatched: Sequence[Unmatched]) -> Table:
    return Table(
        "unmatched",
        "Simulated cases that could not be compared.",
        [Column("Case"), Column("Condition"), Column("Reason")],
        [[each.source, each.condition, each.reason] for each in unmatched],
    )


def _levels(judged: Judged) -> list[str]:
    return [level_text(level) for level in judged.condition.values()]
