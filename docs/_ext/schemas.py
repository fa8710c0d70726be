"""Writes the JSON Schemas of what is stored beside the pages, and lists them."""

import json
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from tankbook.schemas import STORED


class Schemas(SphinxDirective):
    """For a page one folder deep."""

    def run(self) -> list[nodes.Node]:
        link = '<a href="../schemas/{0}.schema.json">{0}.schema.json</a>'.format
        rows = (f"| `{each.file}` | {link(each.name)} |" for each in STORED)
        return self.parse_text_to_nodes("\n".join(["| File | Schema |", "|---|---|", *rows]))


def _write(app: Sphinx) -> None:
    folder = Path(app.outdir, "schemas")
    folder.mkdir(parents=True, exist_ok=True)
    for each in STORED:
        (folder / f"{each.name}.schema.json").write_text(json.dumps(each.schema(), indent=1) + "\n")


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("schemas", Schemas)
    app.connect("builder-inited", _write)
    return {"parallel_read_safe": True}
