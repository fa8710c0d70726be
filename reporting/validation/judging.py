"""The verdict at one condition, from the solutions on its grids."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from formats.findings import RefusalError, error
from reporting.reduction.conditions import Level
from reporting.reduction.results import Point
from tankstats.errors import MethodError
from tankstats.validation import GridConvergence, grid_convergence, judge

_USUAL_ORDERS = (0.5, 3.0)
_LEAST_REFINEMENT = 1.3


@dataclass(frozen=True)
class Solution:
    source: str
    value: float
    uncertainty: float | None
    """Both in the result's units."""
    spacing: float | None


@dataclass(frozen=True)
class Judged:
    """One result at one condition. The fields are keys of JSON, and uncertainties are at 95 %."""

    number: int
    condition: Mapping[str, Level]
    label: str
    D: float
    U_D: float
    S: float
    U_SN: float | None
    E: float
    E_percent: float | None
    """Of D."""
    U_V: float | None
    verdict: Literal["validated", "not validated", "no verdict"]
    grids: GridConvergence | None
    solutions: tuple[Solution, ...]
    """The finest first."""
    remarks: tuple[str, ...]


def judged(point: Point, given: Sequence[Solution]) -> Judged:
    solutions = _finest_first(point, given)
    fine = solutions[0]
    grids, remarks = _study(solutions)
    numerical = grids.uncertainty if grids else fine.uncertainty
    verdict = judge(point.value, fine.value, point.U95, numerical or 0)
    if not point.is_complete:
        remarks.append("U_D lacks some of the random part, since the run has no repeat.")
    if point.value * fine.value < 0 and abs(point.value) > point.U95:
        remarks.append("S and D have opposite signs. Check the coordinate systems.")
    words: Literal["validated", "not validated"]
    words = "validated" if verdict.validated else "not validated"
    return Judged(
        number=point.number,
        condition=point.condition,
        label=point.label,
        D=point.value,
        U_D=point.U95,
        S=fine.value,
        U_SN=numerical,
        E=verdict.error,
        E_percent=100 * verdict.error / point.value if point.value else None,
        U_V=None if numerical is None else verdict.uncertainty,
        verdict="no verdict" if numerical is None else words,
        grids=grids,
        solutions=tuple(solutions),
        remarks=tuple(remarks),
    )


def _finest_first(point: Point, solutions: Sequence[Solution]) -> list[Solution]:
    spacings = {solution.spacing for solution in solutions}
    if len(solutions) > 1 and (None in spacings or len(spacings) < len(solutions)):
        sources = " and ".join(solution.source for solution in solutions[:3])
        message = (
            f"{sources} are of the same condition, {point.label}. Keep one, or tell their "
            'grids apart in a column "cells" or "spacing".'
        )
        raise RefusalError(error("repeated-condition", message))
    return sorted(solutions, key=lambda solution: solution.spacing or 0)


def _study(solutions: Sequence[Solution]) -> tuple[GridConvergence | None, list[str]]:
    """A stated uncertainty comes first, since it may allow for more than the grid."""
    if solutions[0].uncertainty is not None:
        return None, ["U_SN is as stated, and not from the grids."] * (len(solutions) >= 3)
    if len(solutions) < 3:
        return None, ["There is no U_SN. State a numerical uncertainty, or give three grids."]
    finest = solutions[:3]
    try:
        grids = grid_convergence([s.value for s in finest], [s.spacing or 0 for s in finest])
    except MethodError as fault:
        return None, [f"The grids give no U_SN. {fault}"]
    return grids, [*_doubts(grids), *["The three finest grids were used."] * (len(solutions) > 3)]


def _doubts(grids: GridConvergence) -> Iterator[str]:
    if grids.behaviour == "oscillatory":
        yield "The solutions oscillate from grid to grid, so U_SN is less sure."
    if grids.order < _USUAL_ORDERS[0]:
        yield "The apparent order is below 0.5, so U_SN is large and the verdict says little."
    if grids.order > _USUAL_ORDERS[1]:
        yield "The apparent order is above 3, so U_SN may be too small."
    if min(grids.ratios) < _LEAST_REFINEMENT - 1e-3:
        yield "A grid is refined by less than the advised factor of 1.3."
