"""Reference pages made from the code: the keys of a model, and the catalogue of analyses."""

import pkgutil
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from docutils import nodes
from pydantic import BaseModel
from pydantic.fields import FieldInfo
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from reporting import catalogue


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for member in get_args(annotation):
            yield from _parts(member)


def _row(name: str, field: FieldInfo) -> str:
    meaning = " ".join((field.description or "").split()).replace("|", "\\|")
    for part in _parts(field.annotation):
        if get_origin(part) is Literal:
            meaning += f" One of {', '.join(f'`{choice}`' for choice in get_args(part))}."
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    shown = f"`{default}`" if isinstance(default, str | int | float) else ""
    return f"| `{name}` | {'required' if field.is_required() else shown} | {meaning} |"


def _table(model: type[BaseModel]) -> Iterator[str]:
    if model.model_fields:
        yield from ("| Key | Default | Meaning |", "|---|---|---|")
        yield from (_row(name, field) for name, field in model.model_fields.items())
        yield ""


def _sections(model: type[BaseModel], path: str = "") -> Iterator[str]:
    yield from _table(model)
    for name, field in model.model_fields.items():
        parts = list(_parts(field.annotation))
        for part in parts:
            if isinstance(part, type) and get_origin(part) is None and issubclass(part, BaseModel):
                origins = {get_origin(each) for each in parts}
                key = path + name + (".NAME" if dict in origins else "[]" * (tuple in origins))
                yield f"## `{key}`\n"
                yield from _sections(part, f"{key}.")


class Generated(SphinxDirective):
    def lines(self) -> Iterator[str]:
        raise NotImplementedError

    def run(self) -> list[nodes.Node]:
        return self.parse_text_to_nodes("\n".join(self.lines()), allow_section_headings=True)


class Keys(Generated):
    """Tables of the keys of the model ``package.module:Name``, and of the models inside it."""

    required_arguments = 1

    def lines(self) -> Iterator[str]:
        return _sections(pkgutil.resolve_name(self.arguments[0]))


class Analyses(Generated):
    def lines(self) -> Iterator[str]:
        for analysis in catalogue.analyses():
            yield f"## `{analysis.name}`\n"
            yield f"**{analysis.title}.** {analysis.method}\n"
            yield f"Takes: {', '.join(analysis.takes)}.\n"
            yield from _table(analysis.parameters)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("keys", Keys)
    app.add_directive("analyses", Analyses)
    return {"parallel_read_safe": True}
