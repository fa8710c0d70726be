"""A model's parameters as a query holds them. All that is known of them is their JSON schema."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar
from urllib.parse import urlencode

from django.http import QueryDict

from formats.findings import RefusalError, error
from formats.model import Model
from formats.validation import validate

M = TypeVar("M", bound=Model)

_CHANNEL_NAMES = ("channel", "channels", "x", "y", "reference")
_RESULT_NAMES = ("result", "against")
_NUMBERS = ("number", "integer")


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str
    """As JSON Schema names it; for a list, of its items."""
    help: str
    default: Any
    required: bool
    choices: tuple[str, ...]
    is_list: bool
    length: int | None
    """Of a list that has a fixed one."""

    @property
    def names_channels(self) -> bool:
        is_named_so = self.name in _CHANNEL_NAMES or self.name.endswith("_channel")
        return is_named_so and self.type == "string"

    @property
    def names_result(self) -> bool:
        return self.name in _RESULT_NAMES and self.type == "string"

    def read(self, texts: Sequence[str]) -> str | int | list[str] | None:
        """A list is the key repeated; one of numbers may also be one value, with commas."""
        given = [text.strip() for text in texts if text.strip()]
        if not given:
            return None
        if not self.is_list:
            if len(given) > 1:
                raise RefusalError(error("bad-value", "Give it only once.", place=self.name))
            is_chosen_number = self.type == "integer" and given[0] in self.choices
            return int(given[0]) if is_chosen_number else given[0]
        if len(texts) == 1 and not self.names_channels:
            given = re.split(r"\s*,\s*|\s+" if self.type in _NUMBERS else r"\s*,\s*", given[0])
        if self.length and len(given) != self.length:
            example = ",".join(str(10 * (n + 1)) for n in range(self.length))
            message = f"It takes {self.length} values, such as {self.name}={example}."
            raise RefusalError(error("bad-value", message, place=self.name))
        return given


@cache
def parameters_of(model: type[Model]) -> tuple[Parameter, ...]:
    schema = model.model_json_schema()
    return tuple(_parameter(name, stated, schema) for name, stated in schema["properties"].items())


def read_query(model: type[M], query: QueryDict, besides: Collection[str] = ()) -> M:
    """An empty value means the default. A key that is unknown, and not in `besides`, is refused."""
    known = {parameter.name: parameter for parameter in parameters_of(model)}
    given = {}
    for key, texts in query.lists():
        name = key.replace("-", "_")
        if key not in besides:
            given[name] = known[name].read(texts) if name in known else ""
    return validate(model, given)


def as_query(values: Mapping[str, Any]) -> str:
    """What `read_query` reads as `values`, with its question mark."""
    text = urlencode({k: v for k, v in values.items() if v is not None}, doseq=True, safe="@")
    return f"?{text}" if text else ""


def _parameter(name: str, stated: dict[str, Any], whole: dict[str, Any]) -> Parameter:
    def bare(schema: dict[str, Any]) -> dict[str, Any]:
        first = schema.get("anyOf", [schema])[0]
        return whole["$defs"][first["$ref"].rpartition("/")[2]] if "$ref" in first else first

    outer = bare(stated)
    fixed = outer.get("prefixItems", [])
    is_list = outer.get("type") == "array"
    item = bare(fixed[0] if fixed else outer["items"]) if is_list else outer
    return Parameter(
        name=name,
        type=item.get("format") or item.get("type", "string"),
        help=" ".join(stated.get("description", "").split()),
        default=stated.get("default"),
        required=name in whole.get("required", ()),
        choices=tuple(map(str, item.get("enum", ()))),
        is_list=is_list,
        length=len(fixed) or None,
    )
