"""pydantic's complaints about a model, put as findings that a person can act on."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from formats.findings import Finding, RefusalError, error

M = TypeVar("M", bound=BaseModel)
KeyPath = Sequence[str | int]

_EXPECTED = {
    "float_parsing": "a number with a decimal point and no unit, such as 1.25",
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "bool_parsing": "true or false",
    "string_type": "text; put it in quotes if it has a colon or begins with a bracket",
    "list_type": "a list, such as [a, b]",
    "tuple_type": "a list, such as [a, b]",
    "dict_type": "keys with values, such as {name: value}",
    "model_type": "keys with values, such as {name: value}",
    "date_from_datetime_parsing": "a date such as 2025-03-14",
}


def dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of `known`, or else lists them."""
    by_spelling = {option.casefold(): option for option in known}
    if nearest := difflib.get_close_matches(name.casefold(), by_spelling, n=1):
        return f'Did you mean "{by_spelling[nearest[0]]}"?'
    return f"There are: {', '.join(by_spelling.values())}." if by_spelling else "There are none."


def validate(
    model: type[M], given: Any, place: Callable[[KeyPath], str] = dotted, file: str | None = None
) -> M:
    """`given` as a `model`, or a refusal that lists every fault at its `place`."""
    try:
        return model.model_validate(given)
    except ValidationError as invalid:
        faults = invalid.errors()
        raise RefusalError(
            *(_finding(model, fault, place(fault["loc"]), file) for fault in _causes(faults))
        ) from None


def _causes(faults: list[ErrorDetails]) -> list[ErrorDetails]:
    """Leave out that a list is too short when that only follows from its items' faults."""
    parents = {fault["loc"][:depth] for fault in faults for depth in range(len(fault["loc"]))}
    return [f for f in faults if f["type"] != "too_short" or f["loc"] not in parents]


def _finding(model: type[BaseModel], fault: ErrorDetails, place: str, file: str | None) -> Finding:
    kind, key = fault["type"], str(fault["loc"][-1]) if fault["loc"] else ""
    if kind == "extra_forbidden":
        code, message = "unknown-key", _unknown_key(model, fault)
    elif kind == "missing":
        code, message = "missing-key", f'"{key}" is needed here.'
    elif kind == "value_error":
        code, message = "bad-value", str(fault["ctx"]["error"])
    elif kind in _EXPECTED:
        code, message = "bad-value", f"{_quoted(fault['input'])} is not {_EXPECTED[kind]}."
    else:
        demand = fault["msg"].replace("Input should", "It should")
        code, message = "bad-value", f"{_quoted(fault['input'])} will not do. {demand}."
    return error(code, message, file=file, place=place or None)


def _quoted(given: Any) -> str:
    return f'"{given!s:.60}"' if isinstance(given, str | int | float) else "This"


def _unknown_key(model: type[BaseModel], fault: ErrorDetails) -> str:
    *parents, key = fault["loc"]
    advice = suggestion(str(key), _keys_at(model, parents))
    if fault["input"] is None and not advice.startswith("Did you"):
        advice = "Between { } a comma ends a value: put text in quotes, and use a decimal point."
    return f'"{key}" is not a key here. {advice}'


def _keys_at(kind: Any, path: KeyPath) -> Iterable[str]:
    for step in path:
        kind = _bare(kind)
        if step in getattr(kind, "model_fields", {}):
            kind = kind.model_fields[step].annotation
        elif members := [member for member in get_args(kind) if member is not Ellipsis]:
            kind = members[-1]
    return getattr(_bare(kind), "model_fields", {})


def _bare(kind: Any) -> Any:
    while get_origin(kind) in (Annotated, Union, UnionType):
        kind = next(member for member in get_args(kind) if member is not NoneType)
    return kind
