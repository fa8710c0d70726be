"""Each source's share of a result's variance, as bars."""

import textwrap
from functools import partial
from typing import TYPE_CHECKING, Any

from reporting.outcome import Figure
from reporting.reduction.reported import Heading, Reported
from reporting.reduction.tables import part_name
from reporting.style import ACCENT, BAND, INK

if TYPE_CHECKING:
    import matplotlib.figure

_MOST_BARS = 12
_LOOKS: dict[str, dict[str, Any]] = {
    "bias": {"color": INK},
    "precision": {"color": BAND, "edgecolor": ACCENT, "hatch": "////"},
}


def budget_figures(heading: Heading, reported: Reported, where: str = "") -> list[Figure]:
    """One, or none for a result that has no uncertainty."""
    if not reported.u:
        return []
    count = len(reported.sources)
    largest = f" The {_MOST_BARS} largest of {count} are shown." if count > _MOST_BARS else ""
    caption = f"Each source's share of the variance of {heading.name}{where}.{largest}"
    aspect = 0.11 + 0.034 * min(count, _MOST_BARS)
    return [Figure(part_name("budget", heading.name), caption, partial(_draw, reported), aspect)]


def _draw(reported: Reported, figure: "matplotlib.figure.Figure") -> None:
    axes, sources = figure.subplots(), reported.sources[:_MOST_BARS]
    for kind, look in _LOOKS.items():
        if shares := {row: s.share_percent for row, s in enumerate(sources) if s.kind == kind}:
            bars = axes.barh(list(shares), list(shares.values()), 0.65, label=kind, lw=0.6, **look)
            axes.bar_label(bars, [_label(share) for share in shares.values()], padding=3)
    names = [textwrap.shorten(source.name, 52, placeholder=" …") for source in sources]
    axes.set_yticks(range(len(sources)), names)
    axes.set(xlabel="Share of the variance (%)", ylim=(len(sources) - 0.4, -0.6))
    axes.margins(x=0.16)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="y", visible=False)
    figure.legend(loc="outside right upper")


def _label(share: float) -> str:
    return f"{share:.1f} %".replace("-", "−") if abs(share) >= 0.05 else "< 0.1 %"
