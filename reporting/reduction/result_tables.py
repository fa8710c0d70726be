"""The tables of a campaign's results."""

from collections.abc import Iterator, Mapping, Sequence

from reporting import display
from reporting.outcome import Cell, Column, Table
from reporting.reduction.conditions import Factors, level_text
from reporting.reduction.results import Point, Result
from reporting.reduction.tables import dof_cell, needed_cell, part_name


def result_table(result: Result, factors: Factors, scale_note: str) -> Table:
    columns = (
        *_factor_columns(factors),
        Column("Repeats"),
        Column("Value ± U"),
        Column("Relative U" if result.units == "percent" else "U", "percent", digits=2),
        Column("Type A u", result.units, digits=2),
        Column("Type B u", result.units, digits=2),
        Column("ν", digits=3),
        Column("k", digits=3),
    )
    rows = [
        (
            *_levels(p),
            p.repeats,
            p.plus_minus,
            p.U_percent,
            p.u_type_a,
            p.u_type_b,
            dof_cell(p.dof),
            p.coverage_factor,
        )
        for p in result.conditions
    ]
    levels = sorted({round(100 * point.confidence) for point in result.conditions})
    level = f"{levels[0]}" if len(levels) == 1 else f"{levels[0]} to {levels[-1]}"
    caption = f"{_named(result)}{scale_note}, with the expanded uncertainty U = k u at {level} %."
    if result.reference:
        base = display.quantity(result.reference, result.units)
        caption += f" Percentages are of the reference value, {base}."
    return Table(part_name("result", result.name), caption, columns, rows)


def limits_table(result: Result, factors: Factors, scale_note: str) -> Table:
    limits = ("Bias limit B", "Precision limit P", "√(B² + P²)", "t(ν) u")
    columns = (
        *_factor_columns(factors),
        *(Column(label, result.units, digits=2) for label in limits),
        Column("B² share", "percent", digits=3),
        Column("Repeats needed"),
    )
    rows = [
        (
            *_levels(p),
            p.bias_limit,
            p.precision_limit,
            p.U_classical,
            p.U_student,
            p.bias_share_percent,
            needed_cell(p),
        )
        for p in result.conditions
    ]
    caption = (
        f"Bias and precision limits of {result.name}{scale_note}, U by both conventions, and "
        f"the repeats that the target of {result.target_percent:g} % takes."
    )
    return Table(part_name("limits", result.name), caption, columns, rows)


def runs_table(results: Sequence[Result], factors: Factors, scale_note: str) -> Table:
    rows: dict[tuple[int, str], list[Cell]] = {}
    outlying: dict[str, list[str]] = {}
    for column, result in enumerate(results, start=1 + len(factors)):
        for point in result.conditions:
            for run in point.runs:
                empty = [run.run, *_levels(point), *[None] * len(results)]
                rows.setdefault((point.number, run.run), empty)[column] = run.value
                outlying.setdefault(run.run, []).extend([result.name] if run.outlier else [])
    columns = [Column("Run"), *_factor_columns(factors)]
    columns += [Column(result.name, result.units, digits=5) for result in results]
    if any(outlying.values()):
        columns.append(Column("Outlier in"))
        for (_, name), row in rows.items():
            row.append(", ".join(outlying[name]))
    ordered = [rows[key] for key in sorted(rows, key=lambda key: key[0])]
    return Table("runs", f"The results of each run{scale_note}.", columns, ordered)


def remark_tables(
    results: Sequence[Result], left_out: Sequence[Mapping[str, str | None]]
) -> Iterator[Table]:
    """Those of the tables of advice, single runs and runs left out that have any rows."""
    points = [(result.name, point) for result in results for point in result.conditions]
    where = (Column("Result"), Column("Condition"))
    if advice := [(name, p.label, p.advice) for name, p in points if not p.meets_target]:
        caption = "Results that miss their target, and what would help."
        yield Table("advice", caption, (*where, Column("What to do")), advice)
    if single := [(name, p.label, p.random_part) for name, p in points if p.repeats == 1]:
        caption = "Conditions with one run, and where their random part came from."
        yield Table("single-runs", caption, (*where, Column("Random part")), single)
    if left_out:
        rows = [(each["run"], each["result"] or "all", each["reason"]) for each in left_out]
        columns = (Column("Run"), Column("Result"), Column("Reason"))
        yield Table("left-out", "Runs that are left out of the results.", columns, rows)


def _named(result: Result) -> str:
    return f"{result.title} ({result.name})" if result.long_name else result.name


def _factor_columns(factors: Factors) -> list[Column]:
    return [Column(name, units) for name, units in factors.items()]


def _levels(point: Point) -> list[Cell]:
    return [level_text(level) for level in point.condition.values()]
