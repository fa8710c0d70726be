"""A stand-alone uncertainty budget, as drawn up before a test."""

from collections.abc import Sequence

from archive.result_checks import checked_steps
from formats.findings import RefusalError, error
from reporting.analysis import Analysis
from reporting.outcome import Column, Outcome, Table
from reporting.plots.budget import budget_figures
from reporting.reduction.advice import doubts
from reporting.reduction.chain import Chain
from reporting.reduction.operating_point import at_operating_point
from reporting.reduction.parameters import BudgetParameters, Trials, chosen
from reporting.reduction.reported import Evaluated, Heading, Reported
from reporting.reduction.simulation import report_in_full
from reporting.reduction.tables import (
    budget_table,
    dof_cell,
    inputs_table,
    monte_carlo_table,
    needed_cell,
)
from reporting.targets import BudgetTarget
from tankstats.errors import MethodError

Found = Sequence[tuple[Heading, Reported]]


class Parameters(BudgetParameters):
    monte_carlo: Trials = 200_000
    """The number of Monte Carlo trials; 0 for none."""
    at: tuple[str, ...] = ()
    """The value expected of a channel or a condition, as INPUT=VALUE, which may have a unit."""


def uncertainty(target: BudgetTarget, parameters: Parameters) -> Outcome:
    try:
        names = chosen(target.results, parameters.result)
        specs = at_operating_point(target.results, names, parameters.at)
        steps, findings = checked_steps(specs, {}, {})
        found = [_budget(Chain.of(name, steps, "precision"), parameters) for name in names]
    except RefusalError as refusal:
        raise RefusalError(*map(target.locate, refusal.findings)) from None
    tables = [_summary_table(found), _limits_table(found)]
    warnings = [str(target.locate(finding)) for finding in findings]
    for heading, reported in found:
        tables += [budget_table(heading, reported), inputs_table(heading, reported)]
        tables += monte_carlo_table(heading, [("", reported)])
        warnings += [f"{heading.name}: {doubt}" for doubt in doubts(reported)]
    heading, worst = max(found, key=lambda p: (p[1].U_percent or 0) / p[0].target_percent)
    return Outcome(
        values={"results": {head.name: vars(head) | vars(reported) for head, reported in found}},
        conclusion=f"{heading.name} = {worst.statement}. {worst.advice}",
        tables=tables,
        figures=[figure for pair in found for figure in budget_figures(*pair)],
        warnings=warnings,
    )


def _budget(chain: Chain, parameters: Parameters) -> tuple[Heading, Reported]:
    inputs = {label: chain.stated(given) for given, label in chain.labels.items()}
    counts = [len(given.spec.readings) for given in chain.labels if given.spec.readings]
    try:
        evaluated = Evaluated(chain, chain.propagate(inputs), inputs, min(counts, default=1))
        reported = report_in_full(evaluated, parameters.confidence, parameters.monte_carlo)
    except MethodError as fault:
        place = f"results.{chain.result.name}.equation"
        raise RefusalError(error("no-answer", str(fault), place=place)) from None
    return Heading.of(chain.result), reported


def _summary_table(found: Found) -> Table:
    columns = (
        Column("Result"),
        Column("Value ± U"),
        Column("U", "percent", digits=2),
        Column("Type A u", digits=2),
        Column("Type B u", digits=2),
        Column("ν", digits=3),
    )
    rows = [
        (h.name, r.statement, r.U_percent, r.u_type_a, r.u_type_b, dof_cell(r.dof))
        for h, r in found
    ]
    return Table("results", "The results, with the expanded uncertainty U = k u.", columns, rows)


def _limits_table(found: Found) -> Table:
    labels = ("Bias limit B", "Precision limit P", "√(B² + P²)", "t(ν) u")
    columns = (
        Column("Result"),
        *(Column(label, digits=3) for label in labels),
        Column("B", "percent", digits=2),
        Column("B² share", "percent", digits=3),
        Column("Repeats needed"),
    )
    rows = [
        (
            h.name,
            r.bias_limit,
            r.precision_limit,
            r.U_classical,
            r.U_student,
            r.bias_limit_percent,
            r.bias_share_percent,
            needed_cell(r),
        )
        for h, r in found
    ]
    caption = "Bias and precision limits and U by both conventions, in each result's units."
    return Table("limits", caption, columns, rows)


ANALYSIS = Analysis(
    name="uncertainty",
    title="Uncertainty budget",
    method=(
        "First-order propagation after the GUM, with exact sensitivities and Welch–Satterthwaite "
        "degrees of freedom, checked by Monte Carlo after JCGM 101."
    ),
    takes=("budget",),
    parameters=Parameters,
    function=uncertainty,
    position=130,
)
