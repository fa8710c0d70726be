"""What is allowed in a campaign's results, and yet is more often a slip than meant."""

from collections.abc import Hashable, Iterator, Mapping

from archive.result_steps import Compiler, Input, Step
from archive.result_units import scale_of
from formats.findings import Finding, warning
from tankstats.equations.tree import Call, Name, walk

_ANGULAR_SPEEDS = ("omega", "ω", "w")
_OF_ANGLES = ("sin", "cos", "tan")


def doubts(compiler: Compiler) -> Iterator[Finding]:
    for name, equation in compiler.equations.items():
        used = equation.names
        for symbol in (s for s in compiler.results[name].inputs if s not in used):
            message = f"The equation does not use {symbol}, so it adds no uncertainty."
            yield warning("unused-input", message, place=_place(name, symbol))
    for step in compiler.steps.values():
        yield from _turns(step)
        yield from _bare_angles(step)
    yield from _twins(compiler.steps)


def _place(result: str, symbol: str) -> str:
    return f"results.{result}.inputs.{symbol}"


def _turns(step: Step) -> Iterator[Finding]:
    is_power = step.scale.dimension == scale_of("W").dimension and not step.equation.has_pi
    for symbol, found in step.inputs.items():
        is_angular = symbol.lower().partition("_")[0] in _ANGULAR_SPEEDS
        if found.scale.counts_turns and (is_power or is_angular):
            message = (
                f"{symbol} is in {found.scale.units}, so it enters as turns a second. For an "
                "angular speed, multiply it by 2 * pi, or give it in rad/s."
            )
            yield warning("turns", message, place=_place(step.name, symbol))


def _bare_angles(step: Step) -> Iterator[Finding]:
    calls = (node for node in walk(step.equation.root) if isinstance(node, Call))
    angles = [call.arguments[0] for call in calls if call.operation in _OF_ANGLES]
    names = {angle.name for angle in angles if isinstance(angle, Name)}
    for symbol, found in step.inputs.items():
        if symbol in names and found.scale.units == "1":
            message = (
                f"The angle {symbol} has no unit, so it is taken in radians. Write deg or rad."
            )
            yield warning("bare-angle", message, place=_place(step.name, symbol))


def _twins(steps: Mapping[str, Step]) -> Iterator[Finding]:
    """One quantity that reaches a result as two inputs, whose errors then fail to add or cancel."""
    reached: dict[str, dict[Hashable, tuple[str, Input]]] = {}
    found: dict[str, str] = {}
    for name, step in steps.items():
        used = (other for other in step.equation.names if other not in step.inputs)
        entries = [entry for other in used for entry in reached[other].items()]
        entries += [(_origin(given), (name, given)) for given in step.inputs.values()]
        reached[name] = {}
        for origin, (owner, given) in entries:
            first_owner, first = reached[name].setdefault(origin, (owner, given))
            if given is not first and given != first and _has_own_errors(given, first):
                found[_place(owner, given.name)] = f"{first.name} of {first_owner}"
    for place, other in found.items():
        message = (
            f"This seems to be the same quantity as {other}, but has another name or definition, "
            "so their errors count as independent. Give both one name and one definition."
        )
        yield warning("twin-inputs", message, place=place)


def _origin(given: Input) -> Hashable:
    spec = given.spec
    if spec.varies_by_run:
        return spec.channel, spec.condition, spec.statistic, spec.period, spec.tare
    return given.name, spec.value, spec.readings


def _has_own_errors(*inputs: Input) -> bool:
    return any(
        given.spec.readings or any(not source.shared for source in given.spec.uncertainty)
        for given in inputs
    )
