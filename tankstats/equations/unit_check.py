"""The dimension of an equation, and whether its parts fit together."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from tankstats.equations.dimension import NUMBER, TEMPERATURE, Dimension
from tankstats.equations.operations import OPERATIONS
from tankstats.equations.tree import Call, Equation, EquationError, Name, Node, Number, constant

_LARGEST_EXPONENT = 100
_CELSIUS = (
    "A temperature in °C has no natural zero, so it cannot be used like this. Subtract another "
    "temperature from it, or give the input units: K."
)


@dataclass(frozen=True)
class Kind:
    """What sort of quantity something is."""

    dimension: Dimension
    zero_points: float = 0
    """How many times the zero of a temperature scale is in it: 1 in °C, 0 in a difference."""


def kind_of(equation: Equation, kinds: Mapping[str, Kind | None]) -> Kind | None:
    """Raises `EquationError` at a mismatch. None stands for a kind that is not known yet."""
    check = _Check(equation.text, kinds)
    return check.whole_temperature(equation.root, check.kind(equation.root))


def in_words(dimension: Dimension) -> str:
    return "a pure number" if dimension == NUMBER else f"in {dimension}"


@dataclass(frozen=True)
class _Check:
    text: str
    kinds: Mapping[str, Kind | None]

    def kind(self, node: Node) -> Kind | None:
        if isinstance(node, Number):
            return Kind(NUMBER)
        if isinstance(node, Name):
            return self.kinds[node.name]
        arguments = [self.kind(argument) for argument in node.arguments]
        if OPERATIONS[node.operation].takes:
            return self._of_fixed_function(node, arguments)
        known = [kind for kind in arguments if kind]
        return self._of_arithmetic(node, known) if len(known) == len(arguments) else None

    def whole_temperature(self, node: Node, kind: Kind | None) -> Kind | None:
        """A mean or a difference of temperatures has a meaning; their sum has none."""
        if kind is None:
            return None
        if not any(math.isclose(kind.zero_points, whole, abs_tol=1e-9) for whole in (0, 1)):
            raise EquationError(_CELSIUS, self.text, node.span)
        return Kind(kind.dimension, round(kind.zero_points))

    def _of_fixed_function(self, node: Call, kinds: list[Kind | None]) -> Kind:
        operation = OPERATIONS[node.operation]
        wanted = zip(operation.parameters, operation.takes or (), strict=True)
        for argument, kind, (parameter, dimension) in zip(
            node.arguments, kinds, wanted, strict=True
        ):
            if kind and kind.dimension != dimension:
                reason = (
                    f"The {parameter} of {node.operation}({', '.join(operation.parameters)}) must "
                    f"be {in_words(dimension)}, but this is {in_words(kind.dimension)}."
                )
                raise EquationError(reason, self.text, argument.span)
            if dimension == TEMPERATURE:
                self.whole_temperature(argument, kind)
        return Kind(operation.gives)

    def _of_arithmetic(self, node: Call, kinds: list[Kind]) -> Kind:
        left, right = kinds[0], kinds[-1]
        zero_points = self._zero_points(node, left, right)
        match node.operation:
            case "*":
                return Kind(left.dimension * right.dimension, zero_points)
            case "/":
                return Kind(left.dimension / right.dimension, zero_points)
            case "**":
                return Kind(self._of_power(node, left.dimension, right.dimension))
            case "sqrt":
                return Kind(left.dimension**0.5)
        if left.dimension != right.dimension:
            reason = (
                f"The units do not match: the first part is {in_words(left.dimension)} and the "
                f"second {in_words(right.dimension)}. Check the equation and its inputs' units."
            )
            raise EquationError(reason, self.text, node.span)
        return Kind(NUMBER if node.operation == "atan2" else left.dimension, zero_points)

    def _zero_points(self, node: Call, left: Kind, right: Kind) -> float:
        first, last = constant(node.arguments[0]), constant(node.arguments[-1])
        match node.operation:
            case "+":
                return left.zero_points + right.zero_points
            case "-":
                return left.zero_points - right.zero_points
            case "negative":
                return -left.zero_points
            case "*" if first is not None:
                return first * right.zero_points
            case "*" if last is not None:
                return left.zero_points * last
            case "/" if last:
                return left.zero_points / last
        for argument, kind in zip(node.arguments, (left, right), strict=False):
            if abs(kind.zero_points) > 1e-9:
                raise EquationError(_CELSIUS, self.text, argument.span)
        return 0

    def _of_power(self, node: Call, base: Dimension, exponent: Dimension) -> Dimension:
        power = constant(node.arguments[1])
        if exponent != NUMBER:
            reason = f"An exponent must be a pure number, but this is {in_words(exponent)}."
        elif base == NUMBER:
            return NUMBER
        elif power is None or abs(power) > _LARGEST_EXPONENT:
            reason = f"The exponent of a quantity in {base} must be a small number, written out."
        else:
            return base**power
        raise EquationError(reason, self.text, node.arguments[1].span)
