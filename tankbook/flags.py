"""Flags derived from models, so that a parameter is declared once."""

from collections.abc import Callable, Mapping, Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

import click
from pydantic.fields import FieldInfo

from formats.findings import RefusalError
from formats.hints import Hints
from formats.model import Model
from formats.validation import KeyPath, M, validate

F = TypeVar("F", bound=Callable[..., Any])

_METAVARS = {"window": "START END", "units": "CHANNEL=UNIT", "rate": "HZ", "confidence": "P"}
_OPPOSITES = {"day_first": "--month-first"}


class _ReadingFlag(click.Option):
    """It says how a file is read."""


class ReadingCommand(click.Command):
    """Its help keeps the many flags on reading a file apart from its own."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        for heading, of_reading in (("Options", False), ("For what a file does not state", True)):
            chosen = [each for each in options if isinstance(each, _ReadingFlag) == of_reading]
            if rows := [row for each in chosen if (row := each.get_help_record(ctx))]:
                with formatter.section(heading):
                    formatter.write_dl(rows)


def _remember_json(context: click.Context, _: click.Parameter, value: bool) -> bool:
    context.meta["json"] = value
    return value


json_flag = click.option(
    "--json",
    "as_json",
    is_flag=True,
    callback=_remember_json,
    help="Print the result as JSON, at full precision.",
)


def flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def options_of(model: type[Model]) -> Callable[[F], F]:
    """Give a command one flag for each field of `model`. `taken` gathers them again."""
    sort = _ReadingFlag if model is Hints else click.Option

    def decorate(function: F) -> F:
        for name, field in reversed(model.model_fields.items()):
            function = _option(name, field, sort)(function)
        return function

    return decorate


reading_flags = options_of(Hints)


def taken(model: type[M], given: Mapping[str, Any]) -> M:
    """The flags of `options_of(model)` as that model. A wrong value is a wrong call."""
    stated = {}
    for name, field in model.model_fields.items():
        if (value := given[name]) not in (None, ()):
            is_mapping = get_origin(_bare(field.annotation)) is dict
            stated[name] = pairs(value, flag(name)) if is_mapping else value
    try:
        return validate(model, stated, _place)
    except RefusalError as refusal:
        raise click.UsageError(str(refusal)) from None


def pairs(written: Sequence[str], name: str) -> dict[str, str]:
    """The KEY=VALUE arguments of the flag `name`."""
    for each in written:
        if not each.partition("=")[0].strip() or "=" not in each:
            raise click.UsageError(f'{name}: "{each}" is not of the form KEY=VALUE.')
    return {key.strip(): value.strip() for key, _, value in (w.partition("=") for w in written)}


def _place(path: KeyPath) -> str:
    return flag(str(path[0])) if path else ""


def _option(name: str, field: FieldInfo, sort: type[click.Option]) -> Callable[[F], F]:
    kind = _bare(field.annotation)
    help_text = " ".join((field.description or "").replace("``", "").split())
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    if default not in (None, (), {}) and default is not False:
        help_text += f"  [default: {default}]"
    settings: dict[str, Any] = {"cls": sort, "help": help_text, "required": field.is_required()}
    if kind is bool:
        opposite = _OPPOSITES.get(name, "--no-" + flag(name)[2:])
        spelling = flag(name) if default is False else f"{flag(name)}/{opposite}"
        return click.option(spelling, name, is_flag=True, default=None, **settings)
    members = get_args(kind)
    if get_origin(kind) is dict or (get_origin(kind) is tuple and members[-1] is Ellipsis):
        settings |= {"multiple": True, "type": _type(members[0])}
    elif get_origin(kind) is tuple:
        settings["type"] = tuple(map(_type, members))
    else:
        settings["type"] = _type(kind)
    return click.option(flag(name), name, metavar=_METAVARS.get(name), **settings)


def _type(annotation: Any) -> Any:
    kind = _bare(annotation)
    if get_origin(kind) is Literal and all(isinstance(each, str) for each in get_args(kind)):
        return click.Choice(get_args(kind))
    if get_origin(kind) is Literal:
        return type(get_args(kind)[0])
    return kind if kind in (int, float) else str


def _bare(kind: Any) -> Any:
    """Without its constraints, and without None."""
    if get_origin(kind) is Annotated:
        return _bare(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        members = [member for member in get_args(kind) if member is not NoneType]
        return _bare(members[0]) if len(members) == 1 else str
    return kind
