"""Every name that users' programs may rely on. ``python -m tests.public_names`` adds new ones."""

import inspect
import os
import re
import sys
import tempfile
from pathlib import Path
from typing import get_args

import click
from django.urls import URLResolver, get_resolver
from pydantic import BaseModel

import tankbook
import tankbook.cli
from formats.campaign import Campaign
from portal.startup import start

LIST = Path(__file__).with_suffix(".txt")
ROOT = Path(__file__).parents[1]


def python_names():
    for name in tankbook.__all__:
        thing = getattr(tankbook, name)
        yield f"python {name}"
        members = vars(thing).items() if inspect.isclass(thing) else [("", thing)]
        for member, function in members:
            if inspect.isfunction(function) and not member.startswith("_"):
                called = ".".join(filter(None, (name, member)))
                yield from (f"python {called}({p})" for p in inspect.signature(function).parameters)


def command_names(command=tankbook.cli.tankbook, called="command tankbook"):
    yield called
    for option in command.params:
        if isinstance(option, click.Option):
            yield from (f"{called} {flag}" for flag in (*option.opts, *option.secondary_opts))
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from command_names(command.get_command(context, name), f"{called} {name}")


def keys(kind, path):
    if inspect.isclass(kind) and not get_args(kind) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield f"{path}{name}"
            yield from keys(field.annotation, f"{path}{name}.")
    for member in get_args(kind):
        yield from keys(member, path)


def routes(resolver, prefix="route /"):
    for each in resolver.url_patterns:
        route = prefix + str(each.pattern)
        yield from routes(each, route) if isinstance(each, URLResolver) else [route]


def api_names(schema):
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            yield (called := f"api {method.upper()} {path}")
            asked = (each for each in operation.get("parameters", ()) if each["in"] == "query")
            yield from (f"{called}?{each['name']}" for each in asked)
    for name, shape in schema["components"]["schemas"].items():
        yield from (f"json {name}.{key}" for key in shape.get("properties", ()))


def public_names():
    start()
    from portal.api import api  # It needs the site's settings.

    settings = (ROOT / "docs/reference/settings.md").read_text(encoding="utf-8")
    return {
        *python_names(),
        *command_names(),
        *keys(Campaign, "campaign.yaml "),
        *routes(get_resolver()),
        *api_names(api.get_openapi_schema()),
        *(f"setting {name}" for name in re.findall(r"TANKBOOK_[A-Z_]*[A-Z]", settings)),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TANKBOOK_HOME"] = home
        names = public_names()
    if sys.argv[1:] == ["--print"]:
        sys.stdout.writelines(f"{name}\n" for name in names)
    else:
        names |= set(LIST.read_text().splitlines())
        LIST.write_text("".join(f"{name}\n" for name in sorted(names)))
