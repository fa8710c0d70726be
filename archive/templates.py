"""What a new campaign takes from a template: the method, and nothing about people or places."""

import re
import textwrap
from collections.abc import Mapping

from formats.result_spec import ResultSpec
from formats.templates import template

CAUTION = (
    "The channel names, values and uncertainties under results are the template's examples. "
    "Replace each with your own."
)

_EXAMPLE = "example from the template"
_METHOD = ("factors", "results")


def method_of(name: str) -> str:
    """YAML with its comments. A budget shows which of its figures are still the template's."""
    blocks = re.split(r"\n\n(?=\S)", template(name))
    kept = [block for block in blocks if re.search(rf"^({'|'.join(_METHOD)}):", block, re.M)]
    text = re.sub(r"\bsource: [^}\n]+", f"source: {_EXAMPLE}", "\n\n".join(kept))
    caution = textwrap.fill(CAUTION, 100, initial_indent="# ", subsequent_indent="# ")
    return f"{caution}\n\n{text.rstrip()}\n"


def has_examples(results: Mapping[str, ResultSpec]) -> bool:
    inputs = (each for result in results.values() for each in result.inputs.values())
    return any(source.source == _EXAMPLE for each in inputs for source in each.uncertainty)
