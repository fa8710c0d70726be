"""The parameters of a validation. None names a file: the simulation is part of the target."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, PositiveFloat

from formats.facts import Condition
from formats.findings import RefusalError
from formats.model import Model
from formats.run_log import facts_from_cells
from formats.units import display


def as_condition(text: str) -> Condition:
    """A number with or without a unit, or a word."""
    try:
        return facts_from_cells({"given": text}).conditions["given"]
    except (RefusalError, KeyError):
        raise ValueError(f'"{text}" cannot be read. Write it as 1.2, or "1.2 m/s".') from None


def bare_uncertainty(name: str, units: str | None) -> str:
    """A warning: 2 that was meant as 2% would validate anything."""
    taken = f"in {display(units)}" if display(units) else "a pure number"
    return f"U_SN of {name} has no unit, and was taken to be {taken}. Write % for a percentage."


def _is_an_amount(text: str) -> str:
    value = as_condition(text).value
    if isinstance(value, str) or value < 0:
        raise ValueError(f'"{text}" is not an uncertainty. Write 2%, or "0.4 N".')
    return text


def _is_a_setting(text: str) -> str:
    name, _, level = text.partition("=")
    if not name.strip() or not level.strip():
        raise ValueError(f'"{text}" is not of the form FACTOR=LEVEL, such as "speed=1.2 m/s".')
    as_condition(level)
    return text


SERVE_ONLY = {
    "table": ("result", "dimensions"),
    "force file": ("result", "dimensions", "cells", "channel", "input", "multiplier", "window"),
    "plane": ("runs", "range_filter"),
}
"""The parameters that do not serve every kind of simulation, under those that they do."""


class ValidationParameters(Model):
    result: str | None = None
    """The name of one result; by default all that the simulation gives."""
    numerical_uncertainty: Annotated[str, AfterValidator(_is_an_amount)] | None = None
    """U_SN at 95 %, where the table gives none: as 2% of the simulated value, or with units."""
    condition: tuple[Annotated[str, AfterValidator(_is_a_setting)], ...] = Field((), max_length=50)
    """FACTOR=LEVEL, for force files, a plane, or a factor that the table has no column for."""
    tolerance_percent: float = Field(0.1, ge=0, le=10)
    """By how many per cent a simulated level may differ from the tested one."""
    cells: tuple[PositiveFloat, ...] = Field((), max_length=20)
    """For force files with no table: the number of cells of each one's grid, in their order."""
    dimensions: Literal[2, 3] = 3
    """Of the grids, to turn a number of cells into a spacing."""
    channel: str | None = None
    """The column of the force files, such as total_x."""
    input: str | None = None
    """The input of the result's equation that the force stands for, where several could."""
    multiplier: float = Field(1.0, ge=-1e6, le=1e6)
    """Multiplies the force: -1 for another sign convention, 2 for half a model."""
    window: tuple[float, float] | None = None
    """Start and end in the force files' time; by default the second half of each."""
    runs: tuple[str, ...] = Field((), max_length=100)
    """For a simulated plane: the repeats that measured it; by default those of its condition."""
    range_filter: float = Field(0, ge=0, le=100)
    """For a simulated plane: drop measured vectors this many standard deviations from the mean."""

    def unused(self, kind: Literal["table", "force file", "plane"]) -> Iterator[str]:
        """A warning for each that was stated, and does nothing to a simulation of this kind."""
        for name in self.stated():
            served = [each for each, names in SERVE_ONLY.items() if name in names]
            if served and kind not in served:
                yield f"{name} is for a {' or '.join(served)}, and was not applied to this {kind}."
