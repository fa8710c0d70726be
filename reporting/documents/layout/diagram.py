"""A block diagram in columns, with arrows from left to right."""

import re
import textwrap
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from reporting.documents.layout.pictures import data_uri
from reporting.outcome import Figure
from reporting.style import BAND, GREY, INK, WIDTH_INCHES, render

if TYPE_CHECKING:
    import matplotlib.axes
    import matplotlib.figure

# Lengths are in points.
_WIDTH = 72 * WIDTH_INCHES
_INSET = 6
_GAP = 20
_LAST_GAP = 44
"""Before the last column, where arrows cross."""
_HEADING = 17
_LINE = 9
_PADDING = 4.5
_BETWEEN = 8
_LETTER = 4.35
_MOST_LINES = 4
_SUBSCRIPTED = re.compile(r"\b([A-Za-zΑ-ω]{1,3})_((?:_?[A-Za-z0-9Α-ω])+)\b")


@dataclass(frozen=True)
class Block:
    stage: int
    title: str
    detail: str = ""
    is_end: bool = False


@dataclass
class Diagram:
    stages: tuple[str, ...]
    first_symbols: int
    """From this stage on, ``C_T`` is a symbol with a subscript."""
    blocks: dict[Block, list[Block]] = field(default_factory=dict)
    """Each with those that feed it."""

    def chain(self, *blocks: Block) -> None:
        for block in blocks:
            self.blocks.setdefault(block, [])
        for source, block in pairwise(blocks):
            if source not in self.blocks[block]:
                self.blocks[block].append(source)

    @cached_property
    def uri(self) -> str:
        figure = Figure("diagram", "", self._draw, self._height / _WIDTH)
        return data_uri(render(figure, "svg"), "image/svg+xml")

    @cached_property
    def _lefts(self) -> dict[int, float]:
        """Of each stage that has blocks."""
        used = sorted({block.stage for block in self.blocks})
        lefts = {stage: _INSET + at * (self._box_width + _GAP) for at, stage in enumerate(used)}
        return lefts | {used[-1]: _WIDTH - _INSET - self._box_width}

    @cached_property
    def _box_width(self) -> float:
        count = max(len({block.stage for block in self.blocks}), 3)
        return (_WIDTH - 2 * _INSET - _LAST_GAP - (count - 2) * _GAP) / count

    def _lines(self, block: Block) -> list[tuple[str, bool]]:
        """Each with whether it is of the title."""
        width = int((self._box_width - _PADDING) / _LETTER)
        return [
            (line, is_title)
            for text, is_title in ((block.title, True), (block.detail, False))
            for line in textwrap.wrap(text, width, max_lines=_MOST_LINES, placeholder="…")
        ]

    @cached_property
    def _box_height(self) -> float:
        return max(len(self._lines(block)) for block in self.blocks) * _LINE + 2 * _PADDING

    @cached_property
    def _rows(self) -> dict[Block, float]:
        """The fullest stage takes one row for each block; the others keep near their partners."""
        stages = {s: [b for b in self.blocks if b.stage == s] for s in self._lefts}
        fullest = max(stages, key=lambda stage: (len(stages[stage]), stage != max(stages), stage))
        rows = {block: float(row) for row, block in enumerate(stages[fullest])}
        for stage in sorted(stages.keys() - {fullest}, key=lambda stage: abs(stage - fullest)):
            wanted = {block: self._among_partners(block, rows) for block in stages[stage]}
            rows |= _spread(wanted, len(stages[fullest]))
        return rows

    def _among_partners(self, block: Block, rows: dict[Block, float]) -> float:
        near = [r for b, r in rows.items() if b in self.blocks[block] or block in self.blocks[b]]
        return sum(near) / len(near) if near else len(rows)

    @property
    def _height(self) -> float:
        return _HEADING + (max(self._rows.values()) + 1) * (self._box_height + _BETWEEN)

    def _middle(self, block: Block) -> float:
        return _HEADING + self._rows[block] * (self._box_height + _BETWEEN) + self._box_height / 2

    def _draw(self, figure: "matplotlib.figure.Figure") -> None:
        figure.set_layout_engine("none")
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(self._height, 0))
        axes.set_axis_off()
        for stage, left in self._lefts.items():
            centre = left + self._box_width / 2
            axes.text(centre, 9, self.stages[stage], ha="center", size=7, color=INK, weight="bold")
        for block, sources in self.blocks.items():
            self._draw_block(axes, block)
            for source in sources:
                self._draw_arrow(axes, source, block)

    def _draw_block(self, axes: "matplotlib.axes.Axes", block: Block) -> None:
        left, middle, lines = self._lefts[block.stage], self._middle(block), self._lines(block)
        fill = BAND if block.is_end else "#f5f7f9"
        size = (self._box_width, self._box_height)
        axes.barh(middle, *size, left, color=fill, edgecolor=INK, lw=0.6, zorder=3)
        for at, (line, is_title) in enumerate(lines):
            y = middle + (at - (len(lines) - 1) / 2) * _LINE + 2.5
            look = (
                {"size": 7.2, "color": "black"} if is_title else {"size": 6.5, "color": "#4a535e"}
            )
            text = _with_subscripts(line) if block.stage >= self.first_symbols else None
            centre = left + self._box_width / 2
            axes.text(centre, y, text or line, look, ha="center", zorder=4, parse_math=bool(text))

    def _draw_arrow(self, axes: "matplotlib.axes.Axes", source: Block, block: Block) -> None:
        """It runs level to the last gap before its block, and bends there."""
        start, end = self._lefts[source.stage] + self._box_width, self._lefts[block.stage]
        bend = max(left for left in self._lefts.values() if left < end) + self._box_width
        above, below = self._middle(source), self._middle(block)
        shares = [step / 16 for step in range(17)]
        x = [bend + (end - 5 - bend) * t for t in shares]
        y = [above + (below - above) * t * t * (3 - 2 * t) for t in shares]
        axes.plot([start, *x], [above, *y], color=GREY, lw=0.7, ls="-")
        axes.fill([end - 5, end, end - 5], [below - 2, below, below + 2], color=GREY, lw=0)


def _with_subscripts(line: str) -> str | None:
    """As mathtext; None where it has no such symbol, or anything that mathtext would obey."""
    if not _SUBSCRIPTED.search(line) or not re.fullmatch(r"[\w ,]+", line):
        return None
    return _SUBSCRIPTED.sub(lambda m: rf"$\mathrm{{{m[1]}_{{{m[2].replace('_', ',')}}}}}$", line)


def _spread(wanted: dict[Block, float], count: int) -> dict[Block, float]:
    """Rows at least one apart, as near to those wanted as `count` rows allow."""
    rows, least = {}, 0.0
    for at, block in enumerate(sorted(wanted, key=wanted.__getitem__)):
        rows[block] = min(max(wanted[block], least), count - len(wanted) + at)
        least = rows[block] + 1
    return rows
