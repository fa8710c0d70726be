"""Text to tree. Python's parser is not used: ``lambda`` is a wavelength here, and ``^`` a power."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from tankstats.equations.operations import FUNCTIONS, OPERATIONS
from tankstats.equations.tree import (
    Call,
    Equation,
    EquationError,
    Name,
    Node,
    Number,
    Span,
    constant,
)

MAX_LENGTH = 2000
MAX_OPERATIONS = 150
MAX_NESTING = 30

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)"
    r"|(?P<symbol>\*\*|[-+*/^(),])|(?P<other>\S)"
)
_ALLOWED = "An equation holds numbers, names, + - * / **, brackets and functions."
_SPLIT = "Split it into results that use one another."


@dataclass(frozen=True)
class _Token:
    kind: str
    text: str
    span: Span


def parse(text: str) -> Equation:
    """Raises `EquationError` for anything but arithmetic of a bounded size."""
    if len(text) > MAX_LENGTH:
        reason = f"The equation is longer than {MAX_LENGTH} characters. {_SPLIT}"
        raise EquationError(reason, text, (MAX_LENGTH, MAX_LENGTH + 1))
    return Equation(text, _Parser(text).whole())


class _Parser:
    """Recursive descent, with a method for each level of precedence."""

    def __init__(self, text: str) -> None:
        self.text = text
        found = [_Token(str(m.lastgroup), m[0], m.span()) for m in _TOKEN.finditer(text)]
        self.tokens = [_Token("end", "", (len(text), len(text))), *reversed(found)]
        self.nesting = self.operations = 0

    def whole(self) -> Node:
        for token in reversed(self.tokens):
            if token.kind == "other":
                raise self._error(f'"{token.text}" is not arithmetic. {_ALLOWED}', token.span)
        root = self._sum()
        self._expect("", "An operator such as * is missing here, or a bracket is not opened.")
        return root

    def _sum(self) -> Node:
        return self._chain(("+", "-"), self._product)

    def _product(self) -> Node:
        return self._chain(("*", "/"), self._signed)

    def _chain(self, operators: tuple[str, ...], operand: Callable[[], Node]) -> Node:
        left = operand()
        while operator := self._take(*operators):
            right = operand()
            left = self._call(operator.text, (left, right), (left.span[0], right.span[1]))
        return left

    def _signed(self) -> Node:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            reason = f"The equation is nested more than {MAX_NESTING} deep. {_SPLIT}"
            raise self._error(reason, self.tokens[-1].span)
        sign = self._take("+", "-")
        node = self._signed() if sign else self._power()
        self.nesting -= 1
        if sign and sign.text == "-":
            return self._call("negative", (node,), (sign.span[0], node.span[1]))
        return node

    def _power(self) -> Node:
        base = self._atom()
        if not self._take("**", "^"):
            return base
        exponent = self._signed()
        return self._call("**", (base, exponent), (base.span[0], exponent.span[1]))

    def _atom(self) -> Node:
        token = self.tokens.pop()
        if token.kind == "number":
            return Number(self._finite(float(token.text), token.span), token.text, token.span)
        if token.text == "pi":
            return Number(math.pi, token.text, token.span)
        if token.kind == "name":
            return self._function(token) if self._take("(") else Name(token.text, token.span)
        if token.text != "(":
            raise self._error("A number, a name or a bracket is missing here.", token.span)
        return replace(self._sum(), span=(token.span[0], self._close()))

    def _function(self, name: _Token) -> Node:
        if name.text not in FUNCTIONS:
            known = ", ".join(get_close_matches(name.text, FUNCTIONS) or FUNCTIONS)
            reason = f'There is no function "{name.text}". Write * for a product, or use: {known}.'
            raise self._error(reason, name.span)
        arguments = [self._sum()]
        while self._take(","):
            arguments.append(self._sum())
        span, parameters = (name.span[0], self._close()), FUNCTIONS[name.text].parameters
        if len(arguments) != len(parameters):
            raise self._error(f"Call it as {name.text}({', '.join(parameters)}).", span)
        return self._call(name.text, tuple(arguments), span)

    def _call(self, operation: str, arguments: tuple[Node, ...], span: Span) -> Call:
        self.operations += 1
        if self.operations > MAX_OPERATIONS:
            reason = f"The equation has more than {MAX_OPERATIONS} operations. {_SPLIT}"
            raise self._error(reason, arguments[-1].span)
        constants = [constant(argument) for argument in arguments]
        if None in constants:
            return Call(operation, arguments, span)
        with np.errstate(all="ignore"):
            value = float(OPERATIONS[operation].function(*np.array(constants, dtype=float)))
        return Call(operation, arguments, span, self._finite(value, span))

    def _finite(self, value: float, span: Span) -> float:
        if not math.isfinite(value):
            raise self._error("This is too large, or has no value. Correct the numbers.", span)
        return value

    def _take(self, *texts: str) -> _Token | None:
        return self.tokens.pop() if self.tokens[-1].text in texts else None

    def _close(self) -> int:
        return self._expect(")", "A closing bracket or an operator is missing here.").span[1]

    def _expect(self, text: str, otherwise: str) -> _Token:
        if token := self._take(text):
            return token
        raise self._error(otherwise, self.tokens[-1].span)

    def _error(self, reason: str, span: Span) -> EquationError:
        return EquationError(reason, self.text, span)
