"""What a reader of a campaign's results must not overlook."""

from collections.abc import Iterator

from formats.english import listed
from reporting import display
from reporting.reduction.advice import doubts
from reporting.reduction.campaign import Reduction
from reporting.reduction.results import Point, Result
from tankstats.equations.tree import Call, walk

_SINGLE_RUN = "one run, with no repeat to show its scatter. Its random part rests on:"
_VISCOUS = ("reynolds", "ittc57", "fresh_water_viscosity", "sea_water_viscosity")


def reduction_warnings(reduction: Reduction) -> Iterator[str]:
    yield from reduction.warnings
    for doubt, runs in reduction.doubts.items():
        yield f"{'Run' if len(runs) == 1 else 'Runs'} {listed(runs)}: {doubt}"
    alike: dict[tuple[str, str], list[str]] = {}
    for (name, run), reason in reduction.failures.items():
        alike.setdefault((name, reason), []).append(run)
    tares = {run.facts.tare_run for run in reduction.runs.values()}
    for run, reason in reduction.grouping.left_out.items():
        if not reduction.runs[run].facts.exclude and run not in tares:
            alike.setdefault(("the results", reason), []).append(run)
    for (name, reason), runs in alike.items():
        yield f"Left out of {name}: {listed(runs)}. {reason[0].upper()}{reason[1:].rstrip('.')}."


def full_scale_warnings(reduction: Reduction) -> Iterator[str]:
    """On what Froude's law leaves as it is, or changes wrongly."""
    for name, units in reduction.grouping.units.items():
        levels = (group.levels[name].value for group in reduction.grouping.groups)
        if not units and not all(isinstance(level, str) for level in levels):
            yield f"The factor {name} has no unit, so it is the same at full scale."
    for name, chain in reduction.chains.items():
        nodes = (node for step in chain.steps for node in walk(step.equation.root))
        if any(isinstance(node, Call) and node.operation in _VISCOUS for node in nodes):
            yield (
                f"{name} rests on viscosity, which Froude's law does not carry to full scale: its "
                "Reynolds number and friction are still the model's."
            )


def result_warnings(result: Result, trials: int) -> Iterator[str]:
    alike: dict[str, list[str]] = {}
    for point in result.conditions:
        for doubt in _point_doubts(point, trials):
            alike.setdefault(doubt, []).append(point.label)
    for doubt, labels in alike.items():
        is_general = len(labels) == len(result.conditions)
        yield f"{result.name}{'' if is_general else ' at ' + listed(labels, 5, '; ')}: {doubt}"
    if result.drift and result.drift.is_significant:
        slope = display.quantity(result.drift.slope, result.units, 2)
        yield (
            f"{result.name} drifts by {slope} a run (p = {display.number(result.drift.p_value, 1)})"
            ". Check the zero, the calibration and the water temperature."
        )


def _point_doubts(point: Point, trials: int) -> Iterator[str]:
    yield from doubts(point)
    for run in point.runs:
        if run.outlier:
            yield (
                f"run {run.run} is an outlier by Grubbs's test at 5 %. It is kept; to leave it "
                "out, give a reason under exclude in the run log."
            )
    if point.repeats == 1:
        yield point.random_part.replace("One run:", _SINGLE_RUN, 1)
    if not point.bias_limit:
        yield "no bias is stated for any input, so U holds only the scatter."
    if trials and not point.monte_carlo:
        yield "no Monte Carlo, since the equation at the inputs' means cannot stand for it."
