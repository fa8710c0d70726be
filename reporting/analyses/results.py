"""A campaign's results at each condition, as value ± U."""

from collections.abc import Iterator, Sequence

from pydantic import Field, PositiveInt

from formats.english import counted
from formats.findings import RefusalError, error
from reporting.analysis import Analysis
from reporting.outcome import Figure, Outcome, Table
from reporting.plots.budget import budget_figures
from reporting.plots.results import against_figures, factor_figures, residual_figures
from reporting.reduction.advice import percent
from reporting.reduction.campaign import reduce_campaign
from reporting.reduction.conditions import Factors
from reporting.reduction.full_scale import MODEL_SCALE, Scaling
from reporting.reduction.parameters import BudgetParameters, Trials, chosen
from reporting.reduction.result_tables import (
    limits_table,
    remark_tables,
    result_table,
    runs_table,
)
from reporting.reduction.result_warnings import (
    full_scale_warnings,
    reduction_warnings,
    result_warnings,
)
from reporting.reduction.results import Reporter, Result
from reporting.reduction.tables import budget_table, inputs_table, monte_carlo_table
from reporting.targets import CampaignTarget

_MOST_TRIALS_IN_ALL = 50_000_000
_MODEL_SCALE = "The results are at model scale. A density ratio acts only at full scale."


class Parameters(BudgetParameters):
    condition: PositiveInt | None = None
    """The row of the results whose budget is shown, from 1; by default the least certain."""
    against: str | None = None
    """A result, such as the Froude number, to plot the others against too."""
    monte_carlo: Trials = 0
    """The number of Monte Carlo trials at each condition; 0 for none."""
    pooled: bool = False
    """Give a condition with one run the pooled scatter of the others' repeats."""
    full_scale: bool = False
    """State results and factors at full scale, by Froude's law and the model's scale."""
    density_ratio: float = Field(1.0, ge=0.5, le=2)
    """For full scale: the density of its water over the tank's, such as 1.025."""


def results(campaign: CampaignTarget, parameters: Parameters) -> Outcome:
    scaling = _scaling(campaign, parameters)
    specs, against = campaign.description.results, parameters.against
    names = chosen(specs, parameters.result) + (chosen(specs, against) if against else [])
    reduction = reduce_campaign(campaign, names)
    trials, factors = parameters.monte_carlo, reduction.grouping.units
    if (parameters.condition or 0) > (count := len(reduction.grouping.groups)):
        raise RefusalError(error("no-condition", f"Choose a condition from 1 to {count}."))
    if trials * count * len(reduction.chains) > _MOST_TRIALS_IN_ALL:
        most = _MOST_TRIALS_IN_ALL // (count * len(reduction.chains))
        message = f"With so many conditions, ask for at most {most} trials, or for one result."
        raise RefusalError(error("too-large", message))
    found = Reporter(reduction, parameters.confidence, trials, parameters.pooled, scaling).results()
    each, note = list(found.values()), scaling.note
    parts = [part for result in each for part in _parts(result, factors, note, parameters)]
    if other := found.get(against or ""):
        parts[:0] = [f for result in each for f in against_figures(result, other, factors, note)]
    return Outcome(
        values={
            "factors": factors,
            "full_scale": scaling if parameters.full_scale else None,
            "results": found,
            "left_out": reduction.left_out(),
            "doubtful_runs": reduction.doubtful_runs,
        },
        conclusion=_conclusion(each) + _reservation(reduction.doubtful_runs),
        tables=[
            *(part for part in parts if isinstance(part, Table)),
            runs_table(each, factors, note),
            *remark_tables(each, reduction.left_out()),
        ],
        figures=[part for part in parts if isinstance(part, Figure)],
        warnings=[
            *reduction_warnings(reduction),
            *(full_scale_warnings(reduction) if note else ()),
            *([_MODEL_SCALE] if parameters.density_ratio != 1 and not note else []),
            *(warning for result in each for warning in result_warnings(result, trials)),
        ],
    )


def _scaling(campaign: CampaignTarget, parameters: Parameters) -> Scaling:
    if not parameters.full_scale:
        return MODEL_SCALE
    model = campaign.description.model
    if model is None or model.scale is None:
        message = "Full scale needs the model's scale. Add it to campaign.yaml, as scale: 1:50."
        raise RefusalError(error("no-scale", message, place="model.scale"))
    return Scaling(model.scale, parameters.density_ratio)


def _parts(
    result: Result, factors: Factors, note: str, parameters: Parameters
) -> Iterator[Table | Figure]:
    asked = (point for point in result.conditions if point.number == parameters.condition)
    shown = next(asked, result.least_certain)
    where = (f" at {shown.label}" if factors else "") + note
    yield result_table(result, factors, note)
    yield limits_table(result, factors, note)
    yield budget_table(result, shown, where)
    yield inputs_table(result, shown, where)
    yield from monte_carlo_table(result, [(point.label, point) for point in result.conditions])
    yield from factor_figures(result, factors, note)
    yield from budget_figures(result, shown, where)
    yield from residual_figures(result)


def _conclusion(found: Sequence[Result]) -> str:
    pairs = [(result, point) for result in found for point in result.conditions]
    missed = [pair for pair in pairs if not pair[1].meets_target]
    result, point = max(missed or pairs, key=lambda p: (p[1].U_percent or 0) / p[0].target_percent)
    where = f"{result.name} at {point.label}" if point.condition else result.name
    if missed:
        count = f"{len(missed)} of {len(pairs)} cases"
        return f"The target is missed in {count}, most by {where}: {point.advice}"
    size = f"U is {percent(point.U_percent or 0)} for {where}, against {result.target_percent:g} %"
    if not all(point.is_complete for _, point in pairs):
        return f"Repeat the single runs, whose random part is not known. Without it, {size}."
    return f"Every result meets its target; at worst, {size}."


def _reservation(doubtful: Sequence[str]) -> str:
    """An error that every repeat shares can leave a result wrong and within its target."""
    if not doubtful:
        return ""
    return f" U does not cover the doubts about {counted(len(doubtful), 'run')}: see the warnings."


ANALYSIS = Analysis(
    name="results",
    title="Results",
    method=(
        "Each equation is evaluated for each run and averaged over repeats; their scatter (Type A) "
        "and the inputs' errors, propagated to first order (Type B), give U = k u, with Student's "
        "t on Welch–Satterthwaite degrees of freedom for k unless the result fixes it."
    ),
    takes=("campaign",),
    parameters=Parameters,
    function=results,
    position=140,
)
