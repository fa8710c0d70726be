"""The value of an equation and its exact derivatives, at any number of points at once."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tankstats.equations.operations import OPERATIONS
from tankstats.equations.tree import Call, Equation, EquationError, Name, Node, Number

Array = NDArray[Any]


def evaluate(equation: Equation, values: Mapping[str, ArrayLike]) -> Array:
    """The value alone, which is NaN or infinite where there is none. All is in SI units."""
    with np.errstate(all="ignore"):
        return _value(equation.root, values)


def _value(node: Node, values: Mapping[str, ArrayLike]) -> Array:
    if isinstance(node, Call):
        arguments = [_value(argument, values) for argument in node.arguments]
        return OPERATIONS[node.operation].function(*arguments)
    return np.asarray(node.value if isinstance(node, Number) else values[node.name], dtype=float)


def differentiate(
    equation: Equation, values: Mapping[str, ArrayLike]
) -> tuple[Array, dict[str, Array]]:
    """The value, and its derivative by each name, from the chain rule.

    Raises `EquationError` at the first operation that has no value. A derivative that does not
    exist is returned as NaN or infinity, since it matters only if that input is uncertain.
    """
    with np.errstate(all="ignore"):
        return _differentiate(equation.root, values, equation.text)


def _differentiate(
    node: Node, values: Mapping[str, ArrayLike], text: str
) -> tuple[Array, dict[str, Array]]:
    if not isinstance(node, Call):
        return _value(node, values), {node.name: np.ones(())} if isinstance(node, Name) else {}
    arguments, inner = zip(*(_differentiate(a, values, text) for a in node.arguments), strict=True)
    value = _checked_value(node, arguments, text)
    derivatives: dict[str, Array] = {}
    for outer, by_name in zip(OPERATIONS[node.operation].partials(*arguments), inner, strict=True):
        for name, derivative in by_name.items():
            term = outer * derivative
            derivatives[name] = derivatives[name] + term if name in derivatives else term
    return value, derivatives


def _checked_value(node: Call, arguments: tuple[Array, ...], text: str) -> Array:
    operation = OPERATIONS[node.operation]
    if operation.limits:
        low, high, in_words = operation.limits
        if np.any((arguments[0] < low) | (arguments[0] > high)):
            reason = f"{node.operation} holds only {in_words}. Check its input, and the units."
            raise EquationError(reason, text, node.span)
    value = operation.function(*arguments)
    if not np.all(finite := np.isfinite(value)):
        first = np.argmin(finite)
        at = " and ".join(f"{np.broadcast_to(x, value.shape).flat[first]:g}" for x in arguments)
        reason = f"This has no finite value for {at}. Check the inputs, and any tare."
        raise EquationError(reason, text, node.span)
    return value
