"""The messages of analyses name flags. A page has a field for each, and names that."""

import re
from functools import cache

from reporting import catalogue

_FLAG = re.compile(r"(?:\b([Pp]ass) )?(?<![\w-])--([a-z][a-z-]*)(?: [A-Z]{2,}\b)?")
_VERBS = {"Pass": "Fill in ", "pass": "fill in ", None: ""}


def with_field_names(message: str) -> str:
    """``Pass --speed-channel`` becomes ``Fill in “Speed channel”``. Other flags stay."""
    return _FLAG.sub(_as_field, message)


def _as_field(found: re.Match[str]) -> str:
    verb, name = found[1], found[2].replace("-", "_")
    if name not in _parameters():
        return found[0]
    return f"{_VERBS[verb]}“{name.replace('_', ' ').capitalize()}”"


@cache
def _parameters() -> frozenset[str]:
    models = (analysis.parameters for analysis in catalogue.analyses())
    return frozenset(name for model in models for name in model.model_fields)
