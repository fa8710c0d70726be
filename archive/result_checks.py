"""Everything about a campaign's results that can be refused before a sample is read."""

from collections.abc import Iterator, Mapping

from archive.result_doubts import doubts
from archive.result_steps import Compiler, Step, Units
from formats.findings import Finding, error, refuse_errors
from formats.result_spec import InputSpec, ResultSpec, SourceSpec
from formats.validation import suggestion
from tankstats.uncertainty.estimate import TYPE_B
from tankstats.uncertainty.propagation import are_consistent

MAX_RESULTS = 200
MAX_INPUTS = 200


def check_results(
    results: Mapping[str, ResultSpec], channels: Units | None, conditions: Units | None
) -> list[Finding]:
    """Every fault and doubt, each placed at its dotted key. None means that no run is known yet."""
    return _compiled(results, channels, conditions).findings


def checked_steps(
    results: Mapping[str, ResultSpec], channels: Units, conditions: Units
) -> tuple[dict[str, Step], list[Finding]]:
    """The results in an order in which they can be evaluated, and the doubts about them."""
    compiler = _compiled(results, channels, conditions)
    refuse_errors(compiler.findings)
    return compiler.steps, compiler.findings


def _compiled(
    results: Mapping[str, ResultSpec], channels: Units | None, conditions: Units | None
) -> Compiler:
    compiler = Compiler(results, channels, conditions)
    if len(results) > MAX_RESULTS or any(len(r.inputs) > MAX_INPUTS for r in results.values()):
        message = f"Give at most {MAX_RESULTS} results, with at most {MAX_INPUTS} inputs each."
        compiler.findings.append(error("too-large", message, place="results"))
        return compiler
    compiler.compile()
    compiler.findings += _shared_sources(results)
    for name, spec in results.items():
        for key, faults in (("simultaneous", _simultaneous), ("correlations", _correlations)):
            place = f"results.{name}.{key}"
            compiler.findings += (error(f"bad-{key}", fault, place=place) for fault in faults(spec))
    compiler.findings += doubts(compiler)
    return compiler


def _shared_sources(results: Mapping[str, ResultSpec]) -> Iterator[Finding]:
    first: dict[str, SourceSpec] = {}
    for name, spec in results.items():
        for symbol, given in spec.inputs.items():
            for source in given.uncertainty:
                shared = source.shared
                if shared and _nature(first.setdefault(shared, source)) != _nature(source):
                    message = (
                        f'The sources marked "shared: {shared}" are one error, so they must agree '
                        "in kind, dof and distribution. Only their sizes may differ."
                    )
                    yield error("bad-shared", message, place=f"results.{name}.inputs.{symbol}")


def _nature(source: SourceSpec) -> tuple[str, float | None, str]:
    return source.kind, source.dof, TYPE_B[source.size[0]][1]


def _simultaneous(spec: ResultSpec) -> Iterator[str]:
    counts = {name: len(given.readings) for name, given in spec.inputs.items() if given.readings}
    for name in spec.simultaneous:
        if name not in counts:
            yield f'"{name}" is not an input with readings. {suggestion(name, counts)}'
    named = {name: counts[name] for name in spec.simultaneous if name in counts}
    if len(set(named.values())) > 1:
        listed = ", ".join(f"{name} has {count}" for name, count in named.items())
        yield f"Readings that were taken together must be equal in number, but {listed}."


def _correlations(spec: ResultSpec) -> list[str]:
    faults = [fault for pair in spec.correlations if (fault := _pair_fault(spec.inputs, *pair))]
    if len({frozenset(pair[:2]) for pair in spec.correlations}) < len(spec.correlations):
        faults.append("A pair of inputs is listed twice. Keep one.")
    if not faults and not are_consistent(spec.correlations):
        faults.append("No quantities can have all these correlations at once. Check their signs.")
    return faults


def _pair_fault(inputs: Mapping[str, InputSpec], first: str, second: str, r: float) -> str | None:
    for name in (first, second):
        if name not in inputs:
            return f'"{name}" is not an input of this result. {suggestion(name, inputs)}'
        if inputs[name].readings or any(source.dof for source in inputs[name].uncertainty):
            return (
                f"{name} has finite degrees of freedom, and Welch–Satterthwaite does not hold for "
                "such inputs when they are correlated. Give their readings, and name them under "
                "simultaneous; or mark the common source as shared."
            )
        if not inputs[name].uncertainty:
            return f"{name} has no uncertainty, so it cannot be correlated. Give it one."
    if first == second or abs(r) > 1:
        return f"[{first}, {second}, {r:g}] must name two inputs and a number from -1 to 1."
    sources = (*inputs[first].uncertainty, *inputs[second].uncertainty)
    if any(source.shared for source in sources) or len({source.kind for source in sources}) > 1:
        return (
            f"A correlation holds for the whole of {first} and {second}, so their sources must be "
            "of one kind, and none shared. Mark just the common source as shared instead."
        )
    return None
