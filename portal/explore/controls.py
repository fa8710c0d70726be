"""The controls of a form for a model's parameters."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from django.http import QueryDict
from django.utils.text import capfirst

from formats.model import Model
from portal.explore.parameters import Parameter, parameters_of

_TRUE = ("true", "1", "on", "yes")
_INPUT_TYPES = {"number": "number", "integer": "number", "date": "date"}


@dataclass(frozen=True)
class Control:
    """For ``explore/control.html``. Left empty, it means the default, which it shows as a hint."""

    parameter: Parameter
    id: str
    given: list[str]
    options: Mapping[str, str]
    """The label of each value that can be chosen."""

    @property
    def label(self) -> str:
        """Spelt as the help spells it, which has the capitals of Monte Carlo."""
        plain = self.parameter.name.replace("_", " ")
        found = re.search(re.escape(plain), self.parameter.help, re.IGNORECASE)
        return str(capfirst(found[0] if found else plain))

    @property
    def hint(self) -> str:
        default = self.parameter.default
        return ", ".join(map(_text, default if isinstance(default, list) else [default]))

    @property
    def input_type(self) -> str:
        is_free_list = self.parameter.is_list and not self.parameter.length
        return "text" if is_free_list else _INPUT_TYPES.get(self.parameter.type, "text")

    @property
    def is_checkbox(self) -> bool:
        return self.parameter.type == "boolean" and self.parameter.default is False

    @property
    def is_checked(self) -> bool:
        return "".join(self.given).lower() in _TRUE

    @property
    def boxes(self) -> list[tuple[str, str]]:
        """The value and the hint of each box of a list of fixed length."""
        length = self.parameter.length or 0
        given = self.given[0].split(",") if len(self.given) == 1 else self.given
        hints = self.parameter.default or [None] * length
        return list(zip([*given, *[""] * length], map(_text, hints), strict=False))


def controls(
    model: type[Model],
    prefix: str,
    query: QueryDict,
    *,
    channels: Mapping[str, str] | None = None,
    results: Collection[str] = (),
    without: Collection[str] = (),
) -> list[Control]:
    """A parameter that names a channel or a result offers these."""

    def options(parameter: Parameter) -> Mapping[str, str]:
        if parameter.type == "boolean":
            return {"true": "yes", "false": "no"}
        if parameter.names_channels:
            return channels or {}
        return {each: each for each in (results if parameter.names_result else parameter.choices)}

    return [
        Control(each, f"{prefix}-{each.name}", query.getlist(each.name), options(each))
        for each in parameters_of(model)
        if each.name not in without
    ]


def _text(default: Any) -> str:
    if isinstance(default, float):
        return f"{default:g}"
    return "" if default is None else str(default)
