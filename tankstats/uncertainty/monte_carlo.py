"""Propagation of distributions by Monte Carlo (JCGM 101), as a check on the first order."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from tankstats.errors import MethodError
from tankstats.uncertainty.budget import Budget
from tankstats.uncertainty.estimate import Array, Estimate, Source
from tankstats.uncertainty.propagation import Correlation

FEWEST_TRIALS = 1000
TOLERANCE = 0.05
"""How far, as a share of U, an end of the interval may lie from the first order's."""

_NUMBERS_AT_A_TIME = 1 << 21
_SEED = 101


@dataclass(frozen=True)
class Simulation:
    trials: int
    failed: int
    """Trials in which the equation had no value. The rest describe the others."""
    mean: float | None
    u: float | None
    """None, like the mean, where a source has too few degrees of freedom for it to exist."""
    equal_tailed: tuple[float, float]
    shortest: tuple[float, float]
    first_order: tuple[float, float]
    first_order_holds: bool
    """Whether both ends of the equal-tailed interval agree with it (JCGM 101 §8)."""


def draw_outcomes(
    model: Callable[[Mapping[str, Array]], Array],
    inputs: Mapping[str, Estimate],
    correlations: Sequence[Correlation],
    trials: int,
) -> Array:
    """`model` at `trials` seeded draws of the inputs. A source is drawn once for all of them."""
    if trials < FEWEST_TRIALS:
        raise MethodError(f"{trials} trials are too few. Ask for at least {FEWEST_TRIALS}.")
    inputs = _with_few_parts(inputs)
    parts = {s: e.shape[-1] for estimate in inputs.values() for s, e in estimate.errors.items()}
    generator = np.random.default_rng(_SEED)
    step = max(1, _NUMBERS_AT_A_TIME // (sum(parts.values()) + len(inputs) + 1))
    outcomes = np.empty(trials)
    for first in range(0, trials, step):
        draws = _draws(parts, correlations, min(step, trials - first), generator)
        values = {
            name: estimate.value + sum(draws[s] @ error for s, error in estimate.errors.items())
            for name, estimate in inputs.items()
        }
        outcomes[first : first + step] = model(values)
    return outcomes


def _with_few_parts(inputs: Mapping[str, Estimate]) -> dict[str, Estimate]:
    """The same covariances, with no more parts to a source than the inputs that it acts on."""
    errors = {name: dict(estimate.errors) for name, estimate in inputs.items()}
    for source in {source for own in errors.values() for source in own}:
        holders = [own for own in errors.values() if source in own]
        matrix = np.column_stack([own[source] for own in holders])
        if len(matrix) > len(holders):
            for own, column in zip(holders, np.linalg.qr(matrix).R.T, strict=True):
                own[source] = column
    return {name: Estimate(estimate.value, errors[name]) for name, estimate in inputs.items()}


def _draws(
    parts: Mapping[Source, int],
    correlations: Sequence[Correlation],
    count: int,
    generator: np.random.Generator,
) -> dict[Source, Array]:
    normal = {source: generator.standard_normal((count, size)) for source, size in parts.items()}
    if pairs := [pair for pair in correlations if pair.first in parts and pair.second in parts]:
        normal |= _mixed(normal, pairs)
    return {source: _shaped(source, draws, generator) for source, draws in normal.items()}


def _mixed(normal: Mapping[Source, Array], pairs: Sequence[Correlation]) -> dict[Source, Array]:
    sources = list(dict.fromkeys(s for pair in pairs for s in (pair.first, pair.second)))
    matrix = np.eye(len(sources))
    for pair in pairs:
        i, j = sources.index(pair.first), sources.index(pair.second)
        matrix[i, j] = matrix[j, i] = pair.coefficient
    variances, axes = np.linalg.eigh(matrix)
    root = (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
    mixed = np.hstack([normal[source] for source in sources]) @ root
    return {source: mixed[:, [index]] for index, source in enumerate(sources)}


def _shaped(source: Source, normal: Array, generator: np.random.Generator) -> Array:
    """Normal draws in the source's distribution: Student's t for finite degrees of freedom."""
    if source.distribution == "rectangular":
        return math.sqrt(3) * (2 * special.ndtr(normal) - 1)
    if source.distribution == "triangular":
        return math.sqrt(6) * np.sign(normal) * (1 - np.sqrt(2 * special.ndtr(-np.abs(normal))))
    if math.isinf(source.dof):
        return normal
    return normal * np.sqrt(source.dof / generator.chisquare(source.dof, (len(normal), 1)))


def summarise(outcomes: Array, budget: Budget, confidence: float = 0.95) -> Simulation:
    """The intervals of JCGM 101 §7.7, compared with the `budget`'s x ± t(ν) u."""
    ordered = np.sort(outcomes[np.isfinite(outcomes)])
    inside = round(confidence * len(ordered))
    if len(ordered) < len(outcomes) / 2 or len(ordered) - inside < 2:
        raise MethodError(
            f"Only {len(ordered)} of {len(outcomes)} trials have a value, too few for a "
            f"{100 * confidence:g} % interval. Check the uncertainties, or ask for more trials."
        )
    lows, highs = ordered[: len(ordered) - inside], ordered[inside:]
    middle, narrowest = len(lows) // 2, np.argmin(highs - lows)
    value, expanded = float(budget.value), float(budget.expanded(confidence))
    noise = min(round(3 * math.sqrt(middle)), middle - 1)  # In ranks: three standard deviations.
    slack = TOLERANCE * expanded + 1e-12 * abs(value)
    agrees = all(
        ends[middle - noise] - slack <= end <= ends[middle + noise] + slack
        for ends, end in ((lows, value - expanded), (highs, value + expanded))
    )
    failed, dof = len(outcomes) - len(ordered), _heaviest_tail(budget)
    return Simulation(
        trials=len(outcomes),
        failed=failed,
        mean=float(ordered.mean()) if dof > 1 else None,
        u=float(ordered.std(ddof=1)) if dof > 2 else None,
        equal_tailed=(float(lows[middle]), float(highs[middle])),
        shortest=(float(lows[narrowest]), float(highs[narrowest])),
        first_order=(value - expanded, value + expanded),
        first_order_holds=bool(agrees and failed <= len(outcomes) / 1000),
    )


def _heaviest_tail(budget: Budget) -> float:
    drawn = [term.source for term in budget.terms if term.variance > 0]
    return min((s.dof for s in drawn if s.distribution == "normal"), default=math.inf)
