"""The Monte Carlo check of a result."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reporting.reduction.advice import advise
from reporting.reduction.reported import Evaluated, Heading, Reported, report
from tankstats.errors import MethodError
from tankstats.uncertainty.budget import budget_of
from tankstats.uncertainty.estimate import Array, Estimate
from tankstats.uncertainty.monte_carlo import Simulation, draw_outcomes, summarise

_ADDED = ""
"""The label, which no input can have, of the errors that act on the result itself."""
_SAME_SLOPES = 0.02


def report_in_full(evaluated: Evaluated, confidence: float, trials: int) -> Reported:
    """With the advice and, unless `trials` is 0, Monte Carlo."""
    reported = report(evaluated, confidence)
    return replace(
        reported,
        advice=advise(Heading.of(evaluated.chain.result), reported),
        monte_carlo=_simulate(evaluated, confidence, trials) if trials else None,
    )


def _simulate(evaluated: Evaluated, confidence: float, trials: int) -> Simulation | None:
    """The inputs are drawn about their means, and the scatter of the result itself is added.

    None where the equation at those means does not stand for a mean over samples or cycles.
    """
    chain, estimate, scale = evaluated.chain, evaluated.estimate, evaluated.scale
    in_inputs = {source for each in evaluated.inputs.values() for source in each.errors}
    is_plain = all(step.spec.per == "run" for step in chain.steps)
    drawn = {s for s in estimate.errors if s in in_inputs and (is_plain or s.kind == "bias")}
    inputs = {label: each.only(drawn.__contains__) for label, each in evaluated.inputs.items()}
    if not _stands_for(evaluated, inputs, estimate.only(drawn.__contains__)):
        return None
    centre = chain.evaluate({label: each.value for label, each in inputs.items()})
    inputs[_ADDED] = estimate.only(lambda source: source not in drawn)

    def model(values: Mapping[str, Array]) -> Array:
        return (chain.evaluate(values) - centre + values[_ADDED] - scale.offset) / scale.factor

    with np.errstate(all="ignore"):
        outcomes = draw_outcomes(model, inputs, chain.correlations(evaluated.inputs), trials)
    return summarise(outcomes, evaluated.budget, confidence)


def _stands_for(evaluated: Evaluated, inputs: Mapping[str, Estimate], real: Estimate) -> bool:
    try:
        at_means = evaluated.chain.propagate(inputs)
    except MethodError:
        return False
    return math.isclose(budget_of(at_means).u, budget_of(real).u, rel_tol=_SAME_SLOPES)
