"""The operations of the HTTP API, from its OpenAPI schema."""

import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from importlib import import_module
from typing import Any
from unittest import mock

from keys import Generated
from sphinx.application import Sphinx

from portal.startup import set_up


def _schema() -> dict[str, Any]:
    """The portal's settings create a home, so they are given one to throw away."""
    with tempfile.TemporaryDirectory() as home, mock.patch.dict(os.environ, TANKBOOK_HOME=home):
        set_up()
        return import_module("portal.api").api.get_openapi_schema()


def _entry(method: str, path: str, operation: dict[str, Any]) -> str:
    meaning = " ".join(operation.get("description", f"{operation['summary']}.").split())
    keys = [f"`{each['name']}`" for each in operation["parameters"] if each["in"] == "query"]
    query = f" Query: {', '.join(keys)}." if keys else ""
    return f"`{method.upper()} {path.removeprefix('/api/v1')}`\n: {meaning}{query}\n"


class Operations(Generated):
    def lines(self) -> Iterator[str]:
        by_tag = defaultdict(list)
        for path, methods in _schema()["paths"].items():
            for method, operation in methods.items():
                by_tag[operation["tags"][0]].append(_entry(method, path, operation))
        for tag, entries in by_tag.items():
            yield f"## {tag.capitalize()}\n"
            yield from entries


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("operations", Operations)
    return {"parallel_read_safe": True}
