"""An equation as a tree, and the error that points at a place in it."""

from collections.abc import Iterator
from dataclasses import dataclass

from tankstats.errors import MethodError

Span = tuple[int, int]
"""Where a part of an equation begins and ends, in characters."""

_CONTEXT = 30


@dataclass(frozen=True)
class Number:
    value: float
    text: str
    """As written, such as ``0.5`` or ``pi``."""
    span: Span


@dataclass(frozen=True)
class Name:
    name: str
    span: Span


@dataclass(frozen=True)
class Call:
    operation: str
    """A key of `tankstats.equations.operations.OPERATIONS`."""
    arguments: tuple["Node", ...]
    span: Span
    constant: float | None = None
    """The value, where no name occurs in the arguments."""


Node = Number | Name | Call


@dataclass(frozen=True)
class Equation:
    text: str
    root: Node

    @property
    def names(self) -> dict[str, Span]:
        """The names that it uses, in order, each with its first place."""
        names: dict[str, Span] = {}
        for node in walk(self.root):
            if isinstance(node, Name):
                names.setdefault(node.name, node.span)
        return names

    @property
    def has_pi(self) -> bool:
        return any(isinstance(node, Number) and node.text == "pi" for node in walk(self.root))


class EquationError(MethodError):
    """The message ends by quoting the equation, with the fault between » and «."""

    def __init__(self, reason: str, text: str, span: Span) -> None:
        super().__init__(reason, text, span)

    def __str__(self) -> str:
        reason, text, (start, end) = self.args
        before = ("…" if start > _CONTEXT else "") + text[max(0, start - _CONTEXT) : start]
        after = text[end : end + _CONTEXT] + ("…" if len(text) > end + _CONTEXT else "")
        fault = text[start:end] if end - start < 4 * _CONTEXT else text[start:][:_CONTEXT] + "…"
        quoted = " ".join(f"{before}»{fault}«{after}".split())
        return f"{reason} At character {start + 1}: {quoted}"


def walk(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, Call):
        for argument in node.arguments:
            yield from walk(argument)


def constant(node: Node) -> float | None:
    """The value of a node that depends on no name."""
    if isinstance(node, Name):
        return None
    return node.value if isinstance(node, Number) else node.constant
