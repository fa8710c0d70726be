"""A simulation over the experiment's band, and below it the error within ± U_V."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from formats.facts import Condition
from reporting.display import labelled, words
from reporting.outcome import Figure
from reporting.reduction.conditions import Factors, Level, describe
from reporting.reduction.results import Point, Result
from reporting.reduction.tables import part_name
from reporting.style import ACCENT, BAND, GREY, INK, TEAL
from reporting.validation.comparing import Compared
from reporting.validation.judging import Judged

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes


_MOST_FIGURES = 12
_MARKS = {"validated": ("s", TEAL), "not validated": ("x", ACCENT), "no verdict": ("D", GREY)}


def overlay_figures(compared: Compared, factors: Factors) -> Iterator[Figure]:
    """Against the factor with most levels; a figure for each setting of the others that differ."""
    result, points = compared.experiment, compared.experiment.conditions
    counts = {name: len({point.condition[name] for point in points}) for name in factors}
    across = max(factors, key=lambda name: counts[name], default="")
    others = [name for name in factors if name != across and counts[name] > 1]
    if counts.get(across) == len(points):
        others = []  # They follow from it, as the height of waves of one steepness does.

    def setting(condition: Mapping[str, Level]) -> str:
        held = {name: Condition(value=condition[name], units=factors[name]) for name in others}
        return f" at {describe(held)}" if held else ""

    settings = list(dict.fromkeys(setting(each.condition) for each in compared.conditions))
    if len(settings) > _MOST_FIGURES:
        across, others, settings = "", [], [""]
    for number, where in enumerate(settings, start=1):
        measured = [point for point in points if setting(point.condition) == where]
        simulated = [each for each in compared.conditions if setting(each.condition) == where]
        caption = (
            f"{result.title}{where}. Above, the experiment within ± U_D and the simulation with "
            "± U_SN. Below, their difference E, which is validated inside the bars of ± U_V."
        )
        overlay = _Overlay(result, measured, simulated, across, factors.get(across))
        name = part_name("overlay", result.name, *[str(number)] * (len(settings) > 1))
        yield Figure(name, caption, overlay.draw, 0.62)


@dataclass(frozen=True)
class _Overlay:
    result: Result
    measured: Sequence[Point]
    simulated: Sequence[Judged]
    factor: str
    """If it is empty, the conditions are numbered."""
    units: str | None

    def draw(self, figure: "matplotlib.figure.Figure") -> None:
        above, below = figure.subplots(2, sharex=True, height_ratios=(2, 1))
        levels = {p.number: p.condition.get(self.factor, str(p.number)) for p in self.measured}
        in_words = any(isinstance(level, str) for level in levels.values())
        place = {n: i if in_words else float(level) for i, (n, level) in enumerate(levels.items())}
        self._experiment(above, place, joined=not in_words and len(place) > 1)
        self._simulation(above, below, place)
        if in_words or len(place) == 1:
            below.set_xticks(list(place.values()), [str(level) for level in levels.values()])
        if in_words:
            below.set_xlim(-0.5, len(place) - 0.5)
        below.set_xlabel(labelled(words(self.factor or "condition"), self.units))
        above.set_ylabel(self.result.axis_label)
        below.set_ylabel(labelled("E = D − S", self.result.units))
        below.margins(y=0.15)
        figure.align_ylabels()
        figure.legend(loc="outside upper center", ncols=3)

    def _experiment(self, axes: "Axes", place: Mapping[int, float], *, joined: bool) -> None:
        points = sorted(self.measured, key=lambda point: place[point.number])
        x = [place[point.number] for point in points]
        values, limits = np.array([[point.value, point.U95] for point in points]).T
        band = "Its uncertainty at 95 %"
        axes.plot(x, values, "o-" if joined else "o", color=INK, ms=3, lw=0.8, label="Experiment")
        if joined:
            axes.fill_between(x, values - limits, values + limits, color=BAND, lw=0, label=band)
        else:
            axes.vlines(x, values - limits, values + limits, BAND, lw=10, zorder=1, label=band)

    def _simulation(self, above: "Axes", below: "Axes", place: Mapping[int, float]) -> None:
        below.axhline(0, color=GREY, lw=0.6)
        for verdict, (marker, colour) in _MARKS.items():
            if not (chosen := [each for each in self.simulated if each.verdict == verdict]):
                continue
            x = [place[each.number] for each in chosen]
            limits = np.array([each.U_V or 0 for each in chosen])
            style: dict[str, Any] = {"marker": marker, "ls": "none", "color": colour, "zorder": 3}
            style |= {"ms": 6, "mew": 1.2} if marker == "x" else {"mew": 0.8}
            values = [each.S for each in chosen]
            bars = None if verdict == "no verdict" else [each.U_SN or 0 for each in chosen]
            label = f"Simulation, {verdict}"
            above.errorbar(x, values, bars, capsize=2.5, lw=0.8, label=label, **style)
            below.vlines(x, -limits, limits, BAND, lw=8, zorder=1)
            below.plot(x, [each.E for each in chosen], **style)
