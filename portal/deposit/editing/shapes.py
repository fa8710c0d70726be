"""The shape of a form, derived from a metadata model, so that a key is declared once."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from portal.deposit.editing import presentation


@dataclass(frozen=True)
class Leaf:
    widget: str = "text"
    """Or ``long``, ``markdown``, ``date``, ``choice``, ``file``, ``lines`` or ``yaml``."""
    choices: tuple[tuple[str, str], ...] = ()
    example: str = ""
    suggestions: str = ""
    """The id of a list of likely values."""


@dataclass(frozen=True)
class Member:
    key: str
    label: str
    help: str
    shape: "Shape"
    is_rare: bool = False
    """Folded away until it has a value."""


@dataclass(frozen=True)
class Group:
    members: tuple[Member, ...]


@dataclass(frozen=True)
class Many:
    item: Group
    noun: str
    is_named: bool
    """A mapping, not a list."""
    suggestions: str = ""


Shape = Leaf | Group | Many


def shape_of(model: type[BaseModel], keys: Collection[str] | None = None) -> Group:
    usual = [key for key in presentation.USUAL.get(model.__name__, ()) if key in (keys or (key,))]
    ordered = dict.fromkeys([*usual, *(keys or model.model_fields)])
    return Group(tuple(_member(model, key) for key in ordered))


def _member(model: type[BaseModel], key: str) -> Member:
    field, name = model.model_fields[key], f"{model.__name__}.{key}"
    usual = presentation.USUAL.get(model.__name__)
    return Member(
        key,
        presentation.LABELS.get(key) or key.replace("_", " ").capitalize(),
        " ".join((field.description or "").replace("``", "").split()),
        _shape(field, name),
        is_rare=usual is not None and key not in usual,
    )


def _shape(field: FieldInfo, name: str) -> Shape:
    kind = _bare(field.annotation)
    suggestions = presentation.SUGGESTIONS.get(name, "")
    if _is_strict_model(kind):
        return shape_of(kind)
    if get_origin(kind) not in (tuple, dict):
        return _leaf(kind, field, name)
    is_named = get_origin(kind) is dict
    item = _bare(get_args(kind)[1 if is_named else 0])
    if _is_strict_model(item):
        return Many(shape_of(item), presentation.NOUNS.get(name, "entry"), is_named, suggestions)
    widget = "lines" if not is_named and item in (str, float) else "yaml"
    usual = "one on each line" if widget == "lines" else "name: value"
    return Leaf(widget, example=presentation.EXAMPLES.get(name, usual))


def _leaf(kind: Any, field: FieldInfo, name: str) -> Leaf:
    default = "" if field.is_required() or field.default is None else str(field.default)
    if kind is bool:
        unset = {"": "", "True": "yes", "False": "no"}[default]
        options = {"": unset, "true": "yes", "false": "no"}
        return Leaf(
            "choice", tuple((v, label) for v, label in options.items() if not v or label != unset)
        )
    if get_origin(kind) is Literal:
        others = ((each, each) for each in get_args(kind) if each != default)
        return Leaf("choice", (("", presentation.EXAMPLES.get(name, default)), *others))
    widget = "date" if kind is datetime.date else presentation.WIDGETS.get(name, "text")
    example = presentation.EXAMPLES.get(name, default)
    return Leaf(widget, example=example, suggestions=presentation.SUGGESTIONS.get(name, ""))


def _is_strict_model(kind: Any) -> bool:
    is_model = isinstance(kind, type) and issubclass(kind, BaseModel)
    return is_model and kind.model_config.get("extra") == "forbid"


def _bare(kind: Any) -> Any:
    while get_origin(kind) in (Annotated, Union, UnionType):
        kind = next(member for member in get_args(kind) if member is not NoneType)
    return kind
