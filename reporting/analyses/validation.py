"""Simulated results against a campaign's: E, U_V and a verdict at each condition."""

from collections.abc import Iterator, Sequence

from formats.english import listed
from formats.findings import RefusalError, error
from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Outcome
from reporting.plots.validation import overlay_figures
from reporting.reduction.result_warnings import reduction_warnings
from reporting.targets import Comparison
from reporting.validation import tables
from reporting.validation.comparing import Compared, Comparer
from reporting.validation.parameters import ValidationParameters
from reporting.validation.plane import compare_plane
from reporting.validation.slices import simulated_plane

_MOST_NAMED = 20


def compare(target: Comparison, parameters: ValidationParameters) -> Outcome:
    if points := simulated_plane(target):
        return compare_plane(target, points, parameters)
    comparer = Comparer.of(target, parameters)
    compared, unmatched = comparer.compared(), comparer.unmatched
    if not compared:
        raise _nothing_compared(comparer)
    factors = comparer.reduction.grouping.units
    verdicts = [judged.verdict for each in compared for judged in each.conditions]
    offered = [
        *(tables.verdict_table(each, factors) for each in compared),
        *(tables.grid_table(each, factors) for each in compared),
        tables.forces_table(comparer.taken),
        tables.unmatched_table(unmatched),
    ]
    return Outcome(
        values={
            "factors": factors,
            "results": {each.experiment.name: _values(each) for each in compared},
            "validated": verdicts.count("validated"),
            "not_validated": verdicts.count("not validated"),
            "no_verdict": verdicts.count("no verdict"),
            "unmatched": unmatched,
            "forces": list(dict.fromkeys(comparer.taken)),
        },
        conclusion=_conclusion(compared, len(unmatched)),
        tables=[table for table in offered if table.rows],
        figures=[figure for each in compared for figure in overlay_figures(each, factors)],
        warnings=[
            *(str(finding) for finding in comparer.findings if finding.severity != "note"),
            *(remark for each in compared for remark in _remarks(each)),
            *parameters.unused("force file" if comparer.taken else "table"),
            *reduction_warnings(comparer.reduction),
        ],
    )


def _nothing_compared(comparer: Comparer) -> RefusalError:
    """A column that was not read is often the cause."""
    reasons = [
        error("no-match", f"{each.condition}: {each.reason}", file=each.source)
        for each in comparer.unmatched[:_MOST_NAMED]
    ]
    summary = error("no-match", "Nothing that was simulated can be compared with a result.")
    unread = (finding for finding in comparer.findings if finding.code == "unread")
    return RefusalError(summary, *reasons, *unread)


def _values(compared: Compared) -> dict[str, object]:
    result, simulated = compared.experiment, {each.number for each in compared.conditions}
    return {
        "long_name": result.long_name,
        "units": result.units,
        "conditions": compared.conditions,
        "not_simulated": [p.label for p in result.conditions if p.number not in simulated],
    }


def _remarks(compared: Compared) -> Iterator[str]:
    """Each once, with the conditions that it holds at."""
    places: dict[str, list[str]] = {}
    for judged in compared.conditions:
        for remark in judged.remarks:
            places.setdefault(remark, []).append(judged.label)
    for remark, labels in places.items():
        everywhere = len(labels) == len(compared.conditions)
        where = listed(labels, 3, "; ")
        yield f"{compared.experiment.name}{'' if everywhere else f' at {where}'}: {remark}"


def _conclusion(compared: Sequence[Compared], unmatched: int) -> str:
    pairs = [(each.experiment, judged) for each in compared for judged in each.conditions]
    decided = [pair for pair in pairs if pair[1].U_V is not None]
    failed = [pair for pair in decided if pair[1].verdict == "not validated"]
    if not decided:
        said = "There is no verdict without a numerical uncertainty, but E is given."
    elif not failed:
        cases = "the one comparison" if len(decided) == 1 else f"all {len(decided)} comparisons"
        said = f"The simulation is validated in {cases}{' with a verdict' * (decided != pairs)}."
    else:
        result, worst = max(failed, key=lambda p: abs(p[1].E) / (p[1].U_V or 1e-300))
        sizes = [display.quantity(x, result.units, 2) for x in (worst.E, worst.U_V or 0)]
        size = f"E is {sizes[0]} against a U_V of {sizes[1]}"
        said = (
            f"The simulation is validated in {len(decided) - len(failed)} of {len(decided)} "
            f"comparisons. It is furthest off for {result.name} at {worst.label}, where {size}."
            if decided[1:]
            else f"The simulation is not validated: for {result.name} at {worst.label}, {size}."
        )
    others = "One case" if unmatched == 1 else f"{unmatched} cases"
    return f"{said} {others} could not be compared." if unmatched else said


ANALYSIS = Analysis(
    name="validation",
    title="Validation",
    method=(
        "At each condition the comparison error is E = D − S, and the simulation is validated "
        "where E lies within ± U_V, the root sum of squares of the experiment's U_D and the "
        "numerical U_SN at 95 %; U_SN is as stated, or the grid convergence index of three grids "
        "(Celik et al. 2008)."
    ),
    takes=("comparison",),
    parameters=ValidationParameters,
    function=compare,
    position=190,
)
