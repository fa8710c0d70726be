"""A result with all that is said about it, in its own units. Its fields are the keys of JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from archive.result_steps import Step
from archive.result_units import Scale
from formats import units
from reporting.display import labelled, words
from reporting.reduction.chain import Chain
from tankstats.equations.latex import equation_latex
from tankstats.statement import state
from tankstats.uncertainty.budget import (
    CLASSICAL_COVERAGE,
    Budget,
    Term,
    budget_of,
    coverage_factor,
    level_of_confidence,
)
from tankstats.uncertainty.estimate import Estimate
from tankstats.uncertainty.monte_carlo import Simulation
from tankstats.uncertainty.repeats import repeats_needed

PROTOCOL_CONFIDENCE = 0.95

_LONGEST_LABEL = 40


@dataclass(frozen=True)
class Heading:
    """What a result is, whatever the condition."""

    name: str
    long_name: str | None
    units: str
    equation: str
    latex: str
    """``name = equation`` for mathtext, without dollar signs."""
    per: str
    target_percent: float
    reference: float | None
    """What percentages are taken of, where that is not the value."""

    @classmethod
    def of(cls, step: Step, magnification: float = 1.0) -> "Heading":
        spec, latex = step.spec, equation_latex(step.name, step.equation)
        return cls(
            step.name,
            spec.long_name,
            step.scale.units,
            spec.equation,
            latex,
            spec.per,
            spec.target_percent,
            spec.reference and spec.reference * magnification,
        )

    @property
    def title(self) -> str:
        """As a heading or a caption opens."""
        first, space, rest = (self.long_name or "").partition(" ")
        return (words(first) if "_" not in first else first) + space + rest or self.name

    @property
    def axis_label(self) -> str:
        return labelled(self.title if len(self.title) <= _LONGEST_LABEL else self.name, self.units)


@dataclass(frozen=True)
class SourceRow:
    name: str
    kind: str
    type: str
    distribution: str
    dof: float
    u: float | None
    """Its part of the result's standard uncertainty. A correlation has only a share."""
    share_percent: float
    """Of the variance."""
    basis: str | None


@dataclass(frozen=True)
class InputRow:
    name: str
    long_name: str | None
    origin: str
    value: float
    units: str
    u: float
    sensitivity: float
    """In the result's units per unit of the input."""
    relative_sensitivity: float | None
    """The per cent that the result changes for one per cent of the input."""


@dataclass(frozen=True)
class Reported:
    value: float
    u: float
    u_type_a: float
    u_type_b: float
    dof: float
    coverage_factor: float
    confidence: float
    """The level that the coverage factor really gives."""
    U: float
    U_percent: float | None
    """Of the reference, or else of the value; None where that is zero."""
    U95: float
    U95_percent: float | None
    U_student: float
    U_classical: float
    bias_limit: float
    bias_limit_percent: float | None
    bias_share_percent: float
    precision_limit: float
    precision_limit_percent: float | None
    precision_share_percent: float
    plus_minus: str
    """Such as ``(41.2 ± 1.3) N``."""
    statement: str
    """The same, with the coverage factor and the level."""
    meets_target: bool | None
    repeats: int
    repeats_needed: int | None
    """None where no number of repeats will do, or the target cannot be judged."""
    sources: tuple[SourceRow, ...]
    """The largest first."""
    inputs: tuple[InputRow, ...]
    advice: str = ""
    monte_carlo: Simulation | None = None


@dataclass(frozen=True)
class Evaluated:
    """A result at one operating point, before it is put in words."""

    chain: Chain
    estimate: Estimate
    """In SI, like the inputs."""
    inputs: Mapping[str, Estimate]
    repeats: int
    magnification: float = 1.0
    """Full scale over model scale, where the result is stated at full scale."""
    tared: frozenset[str] = frozenset()

    @property
    def scale(self) -> Scale:
        own = self.chain.result.scale
        return replace(own, factor=own.factor / self.magnification)

    @property
    def shown(self) -> Estimate:
        return self.estimate.scaled(1 / self.scale.factor, -self.scale.offset / self.scale.factor)

    @property
    def budget(self) -> Budget:
        return budget_of(self.shown, self.chain.correlations(self.inputs))


def report(evaluated: Evaluated, confidence: float) -> Reported:
    spec, budget = evaluated.chain.result.spec, evaluated.budget
    value, u, dof = float(budget.value), float(budget.u), float(budget.dof)
    base = spec.reference * evaluated.magnification if spec.reference else abs(value)
    factor = spec.coverage or float(coverage_factor(dof, confidence))
    level = float(level_of_confidence(factor, dof)) if spec.coverage else confidence
    bias, precision = (CLASSICAL_COVERAGE * float(p.u) for p in (budget.bias, budget.precision))
    classical, expanded = CLASSICAL_COVERAGE * u, factor * u
    is_classical = spec.coverage == CLASSICAL_COVERAGE
    at_95 = classical if is_classical else float(budget.expanded(PROTOCOL_CONFIDENCE))
    plus_minus = state(value, expanded).with_units(units.display(evaluated.scale.units))
    target = base * spec.target_percent / 100
    needed = repeats_needed(
        budget, evaluated.repeats, target, confidence=confidence, coverage=spec.coverage
    )
    return Reported(
        value=value,
        u=u,
        u_type_a=float(budget.part(lambda source: source.evaluation == "A").u),
        u_type_b=float(budget.part(lambda source: source.evaluation == "B").u),
        dof=dof,
        coverage_factor=factor,
        confidence=level,
        U=expanded,
        U_percent=_percent(expanded, base),
        U95=at_95,
        U95_percent=_percent(at_95, base),
        U_student=float(budget.expanded(confidence)),
        U_classical=classical,
        bias_limit=bias,
        bias_limit_percent=_percent(bias, base),
        bias_share_percent=_percent(bias**2, classical**2) or 0.0,
        precision_limit=precision,
        precision_limit_percent=_percent(precision, base),
        precision_share_percent=_percent(precision**2, classical**2) or 0.0,
        plus_minus=plus_minus,
        statement=f"{plus_minus} (k = {factor:.3g}, {_level(level, bool(spec.coverage))} %)",
        meets_target=expanded <= target if base else None,
        repeats=evaluated.repeats,
        repeats_needed=needed if base else None,
        sources=tuple(
            _source_row(term, u) for term in sorted(budget.terms, key=lambda t: -abs(t.variance))
        ),
        inputs=_input_rows(evaluated),
    )


def _percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None


def _level(level: float, is_derived: bool) -> str:
    return f"{100 * level:.0f}" if is_derived and level < 0.99 else f"{100 * level:.4g}"


def _source_row(term: Term, u: float) -> SourceRow:
    source, other = term.source, term.correlated_with
    return SourceRow(
        name=f"correlation of {source.name} and {other.name}" if other else source.name,
        kind=source.kind,
        type=source.evaluation,
        distribution=source.distribution,
        dof=float(source.dof),
        u=None if other else float(np.sqrt(term.variance)),
        share_percent=_percent(float(term.variance), u**2) or 0.0,
        basis=None if other else source.basis,
    )


def _input_rows(evaluated: Evaluated) -> tuple[InputRow, ...]:
    result, rows = evaluated.shown, []
    for given, label in evaluated.chain.labels.items():
        estimate, scale = evaluated.inputs[label], given.scale
        value = scale.from_si(float(estimate.value))
        slope = float(result.sensitivities[label]) * scale.factor
        is_ratio = bool(result.value) and not (scale.offset or evaluated.scale.offset)
        row = InputRow(
            name=label,
            long_name=evaluated.chain.long_name(given),
            origin=given.spec.origin + (", tared" if label in evaluated.tared else ""),
            value=value,
            units=scale.units,
            u=float(budget_of(estimate).u) / scale.factor,
            sensitivity=slope,
            relative_sensitivity=slope * value / float(result.value) if is_ratio else None,
        )
        rows.append(row)
    return tuple(rows)
