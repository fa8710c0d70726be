"""The one catalogue of analyses: every module of `reporting.analyses`."""

import importlib
import pkgutil
from functools import cache
from types import ModuleType
from typing import Any

import reporting.analyses
from archive.references import NotFoundError
from formats.findings import error
from formats.validation import suggestion
from reporting.analysis import Analysis


@cache
def names() -> tuple[str, ...]:
    """Without importing any of them."""
    modules = pkgutil.iter_modules(reporting.analyses.__path__)
    return tuple(module.name.replace("_", "-") for module in modules)


def find(name: str) -> Analysis[Any]:
    if name not in names():
        message = f'There is no analysis "{name}". {suggestion(name, names())}'
        raise NotFoundError(error("no-analysis", message))
    analysis: Analysis[Any] = _module(name).ANALYSIS
    return analysis


def purpose(name: str) -> str:
    """What the analysis is for: the first line of its module's docstring."""
    return (_module(name).__doc__ or find(name).title).partition("\n")[0]


def analyses() -> list[Analysis[Any]]:
    return sorted(map(find, names()), key=lambda analysis: (analysis.position, analysis.name))


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"reporting.analyses.{name.replace('-', '_')}")
