"""From templates to one self-contained page. A lab's own templates come before ours."""

import re
import traceback
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2

from formats.english import counted, listed
from formats.findings import RefusalError, error
from reporting import display
from reporting.documents.content import phrases
from reporting.documents.content.context import Context
from reporting.documents.content.run_facts import facts_of
from reporting.documents.content.statistics import side_by_side
from reporting.documents.layout.branding import Branding
from reporting.documents.layout.grid import Grid
from reporting.documents.layout.mathematics import formula, symbol
from reporting.documents.layout.outline import Outline
from reporting.documents.missing import WANTED

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_FILTERS = {
    "counted": counted,
    "day": phrases.day,
    "formula": formula,
    "grid": Grid.of,
    "listed": listed,
    "measures": phrases.measures,
    "number": display.number,
    "opening": phrases.opening,
    "runs_named": phrases.runs_named,
    "sentence": phrases.sentence,
    "symbol": symbol,
    "words": display.words,
}


def to_html(kind: str, context: Context, branding: Branding, more: Mapping[str, Any]) -> str:
    outline = Outline()
    environment = _environment(branding.folder)
    environment.filters["named"] = context.names
    environment.globals |= {
        "about": context,
        "campaign": context.subject.description,
        "branding": branding,
        "outline": outline,
        "facts_of": facts_of,
        "side_by_side": side_by_side,
        "wanted": WANTED,
        **more,
    }
    try:
        template = environment.get_template(f"{kind}.html")
        template.render()
        outline.begin_again()
        return _UNPRINTABLE.sub("", template.render()).lstrip()
    except RefusalError:
        raise
    except Exception as fault:
        if refusal := _in_own_template(fault, branding.folder):
            raise refusal from None
        raise


def _environment(own: Path) -> jinja2.Environment:
    ours = jinja2.PackageLoader("reporting.documents")
    loaders = [jinja2.FileSystemLoader(own), jinja2.PrefixLoader({"default": ours}), ours]
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= _FILTERS
    return environment


def _in_own_template(fault: Exception, own: Path) -> RefusalError | None:
    frames = traceback.extract_tb(fault.__traceback__)
    templates = [f for f in frames if f.filename.endswith((".html", ".css"))]
    if not templates or not Path(templates[-1].filename).is_relative_to(own):
        return None
    reason = f"there is no {fault}" if isinstance(fault, jinja2.TemplateNotFound) else fault
    message = f"The template fails: {str(reason).rstrip('.')}. Correct it, or remove the file."
    place = f"line {templates[-1].lineno}"
    return RefusalError(error("bad-template", message, file=templates[-1].filename, place=place))
