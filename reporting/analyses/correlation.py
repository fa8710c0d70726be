"""How two channels vary together, and the correlation of all."""

from functools import partial
from itertools import combinations

from pydantic import Field, PositiveFloat

from reporting.analysis import Analysis
from reporting.climate.pairing import MOST_CHANNELS, pair_up
from reporting.climate.pool import Pool
from reporting.climate.words import coefficient, count, exact, per
from reporting.display import quantity
from reporting.outcome import Cell, Column, Figure, Outcome, Table
from reporting.parameters import WindowParameters
from reporting.plots import scatter
from reporting.signals.run_by_run import unfit_runs
from reporting.signals.wording import percent
from reporting.targets import Repeats
from tankstats.errors import MethodError
from tankstats.scatter import Matrix, ScatterDiagram, correlation_matrix, scatter_diagram

_STRONG, _WEAK = 0.8, 0.3
_FEW_PAIRS = 10


class Parameters(WindowParameters):
    x: str | None = None
    """The channel along the scatter diagram; by default one of the most correlated pair."""
    y: str | None = None
    """The channel up the scatter diagram; by default the one most correlated with x."""
    channels: tuple[str, ...] = Field(default=(), max_length=MOST_CHANNELS)
    """The channels of the correlation matrix, beside x and y; by default all on their clock."""
    x_width: PositiveFloat | None = None
    """The width of a cell, in the unit of x; by default a round one."""
    y_width: PositiveFloat | None = None
    """The height of a cell, in the unit of y; by default a round one."""


def correlation(repeats: Repeats, parameters: Parameters) -> Outcome:
    named = [name for name in (parameters.x, parameters.y) if name]
    if len({repeats.runs[0].recording.find(name)[1].name for name in named}) < len(named):
        raise MethodError("x and y are the same channel. Choose two different ones.")
    pairing = pair_up(repeats, named, parameters.channels, parameters.window)
    pools = pairing.pools
    matrix = correlation_matrix([pool.values for pool in pools])
    x, y = (pools[index] for index in _pair(matrix, parameters))
    widths = parameters.x_width, parameters.y_width
    diagram = scatter_diagram(x.values, y.values, *widths, names=(x.name, y.name))
    return Outcome(
        values={
            "x": x.name,
            "y": y.name,
            "n": diagram.n,
            **vars(diagram.line),
            "most_probable": diagram.most_probable,
            "x_limits": diagram.x_limits,
            "y_limits": diagram.y_limits,
            "counts": diagram.counts,
            "channels": [pool.name for pool in pools],
            "matrix": matrix,
        },
        conclusion=_conclusion(x, y, diagram),
        tables=[_line_table(x, y, diagram), _matrix_table(pools, matrix)],
        figures=_figures(x, y, diagram, pools, matrix),
        warnings=unfit_runs(repeats) + pairing.warnings + _doubts(x, diagram, pools, matrix),
    )


def _pair(matrix: Matrix, parameters: Parameters) -> tuple[int, int]:
    """The most correlated pair that includes the named channels, which come first."""
    named = bool(parameters.x) + bool(parameters.y)
    pairs = [pair for pair in combinations(range(len(matrix)), 2) if pair[:named] == (0, 1)[:named]]
    first, second = max(pairs, key=lambda pair: abs(matrix[pair[0]][pair[1]] or 0))
    return (second, first) if parameters.y and not parameters.x else (first, second)


def _conclusion(x: Pool, y: Pool, diagram: ScatterDiagram) -> str:
    r, cell = diagram.line.r, diagram.most_probable
    if diagram.n < _FEW_PAIRS:
        return (
            f"The correlation of {y.name} with {x.name} is {coefficient(r)}, but {diagram.n} "
            f"pairs are too few to rely on it: record at least {_FEW_PAIRS}."
        )
    if abs(r) >= _STRONG:
        strength = "strong"
        advice = (
            f"the line predicts {y.name} with a scatter of "
            f"{quantity(diagram.line.residual_std, y.units, 2)}"
        )
    else:
        strength = "moderate" if abs(r) >= _WEAK else "weak"
        advice = "take combinations from the scatter diagram and not from the line"
    return (
        f"The linear correlation of {y.name} with {x.name} is {strength} (r = {coefficient(r)}), "
        f"so {advice}; the most probable combination is {_span(cell.x, x)} with {_span(cell.y, y)} "
        f"({percent(cell.count / diagram.n)} of the pairs)."
    )


def _span(limits: tuple[float, float], pool: Pool) -> str:
    return f"{exact(limits[0])} to {exact(limits[1], pool.units)}"


def _line_table(x: Pool, y: Pool, diagram: ScatterDiagram) -> Table:
    line = diagram.line
    columns = [
        Column("Pairs"),
        Column("r", digits=3),
        Column("Intercept", y.units),
        Column("Slope", per(y.units, x.units)),
        Column("Scatter about the line", y.units, digits=3),
    ]
    row = [diagram.n, line.r, line.intercept, line.slope, line.residual_std]
    return Table("line", f"The least-squares line of {y.name} on {x.name}.", columns, [row])


def _matrix_table(pools: list[Pool], matrix: Matrix) -> Table:
    """Columns go by number, so that long names do not widen it."""
    columns = [Column("Channel"), *(Column(f"({i + 1})", digits=2) for i in range(len(pools)))]
    rows: list[list[Cell]] = [
        [f"({i + 1}) {pool.name}", *matrix[i]] for i, pool in enumerate(pools)
    ]
    return Table("matrix", "Correlation coefficients of each two channels.", columns, rows)


def _figures(
    x: Pool, y: Pool, diagram: ScatterDiagram, pools: list[Pool], matrix: Matrix
) -> list[Figure]:
    caption = (
        f"Scatter diagram of {y.name} against {x.name}: the number of observations in each cell, "
        "with the least-squares line and the most probable cell."
    )
    draw = partial(scatter.draw_diagram, diagram=diagram, x_label=x.label, y_label=y.label)
    figures = [Figure("scatter", caption, draw, aspect=0.62)]
    if len(pools) > 2:
        caption = "Each two channels: their scatter below the diagonal, and r above it."
        draw_all = partial(scatter.draw_matrix, pools=pools, matrix=matrix)
        figures.append(Figure("matrix", caption, draw_all, aspect=0.85))
    return figures


def _doubts(x: Pool, diagram: ScatterDiagram, pools: list[Pool], matrix: Matrix) -> list[str]:
    doubts = []
    if incomplete := len(x.values) - diagram.n:
        doubts.append(f"Left out for a missing value: {count(incomplete, 'pair')}.")
    if without := [pool.name for i, pool in enumerate(pools) if matrix[i][i] is None]:
        doubts.append(f"Constant or nearly empty, and so without r: {', '.join(without)}.")
    return doubts


ANALYSIS = Analysis(
    name="correlation",
    title="Correlation",
    method=(
        "Simultaneous samples of two channels are counted in the cells of a scatter diagram and "
        "fitted with a least-squares line (Mathewson, 1955), and Pearson's correlation coefficient "
        "is given for each two channels (EquiMar D3.4)."
    ),
    takes=("repeats",),
    parameters=Parameters,
    function=correlation,
    position=100,
)
