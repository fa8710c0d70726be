"""Numbers, times and units as the reports show them."""

import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django import template

from formats import start, units
from formats.facts import UNKNOWN, Condition
from reporting import display
from reporting.analysis import Analysis
from reporting.documents.layout.mathematics import Names
from reporting.record import TableRecord

register = template.Library()

_MOST_ROWS = 200
_PROSE = 40
"""A column with a cell longer than this holds sentences, and may wrap."""
_SPANS = (
    (2 * 365.25 * 86400, 365.25 * 86400, "years"),
    (2 * 86400, 86400, "days"),
    (7200, 3600, "h"),
)


@register.filter
def exact(number: float | None) -> str:
    """With the digits that it was written with."""
    return display.ABSENT if number is None else display.condition(Condition(value=number))


@register.filter
def instant(seconds: float | None) -> str:
    """To a hundredth of a millisecond, which hides the rounding of a logger's clock."""
    return exact(None if seconds is None else round(seconds, 5))


@register.filter
def condition(setting: Condition | None) -> str:
    return display.condition(setting) if setting else display.ABSENT


@register.filter
def unit(stated: str | None) -> str:
    if stated in (None, UNKNOWN):
        return stated or "not stated"
    return units.display(stated) or "1"


@register.filter
def span(seconds: float | None) -> str:
    if seconds is None:
        return display.ABSENT
    size, name = next(((size, name) for least, size, name in _SPANS if seconds >= least), (1, "s"))
    return f"{seconds / size:.4g} {name}"


@register.filter
def frequency(rate: float | None) -> str:
    if rate is None:
        return display.ABSENT
    return f"{rate:.6g} Hz" if rate >= 0.1 else f"every {1 / rate:.6g} s"


@register.filter
def moment(stated: str | None) -> str:
    """A run's start, by the clock that it was stated in."""
    if stated is None or start.precision(stated) != "time":
        return stated or display.ABSENT
    return f"{datetime.fromisoformat(stated):%Y-%m-%d %H:%M:%S %Z}"


@register.filter
def words(key: str) -> str:
    return display.words(key)


@register.simple_tag(takes_context=True)
def named(context: template.Context, text: str) -> str:
    """A generated sentence, with the campaign's `names` set as in its report."""
    names: Names | None = context.get("names")
    return names(text) if names else text


@register.filter
def written(value: Any) -> str:
    """A value of a description, in its history."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


@register.filter
def pairs(mapping: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """For users' keys: a template's ``mapping.items`` would find a key that is called items."""
    return list(mapping.items())


@register.filter
def as_run(name: str) -> str:
    """Run 2111, but run003."""
    return name if name.lower().startswith("run") else f"Run {name}"


@register.filter
def at(name: str, version: int) -> str:
    return f"{name}@v{version}"


@register.filter
def parameter_names(analysis: Analysis[Any]) -> str:
    return " ".join(analysis.parameters.model_fields)


@register.inclusion_tag("explore/table.html", takes_context=True)
def record_table(context: template.Context, table: TableRecord) -> dict[str, Any]:
    shown = table.model_copy(update={"rows": table.rows[:_MOST_ROWS]})
    rows = shown.shown_rows()
    styles = [
        "number" if numeric else "prose" if any(len(row[i]) > _PROSE for row in rows) else "nowrap"
        for i, numeric in enumerate(shown.numeric())
    ]
    headings = [heading.replace(" %", "\N{NO-BREAK SPACE}%") for heading in table.shown_headings()]
    return {
        "names": context.get("names"),
        "caption": table.caption,
        "headings": zip(headings, styles, strict=True),
        "rows": [zip(row, styles, strict=True) for row in rows],
        "more": len(table.rows) - len(rows),
    }
