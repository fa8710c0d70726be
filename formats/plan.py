"""A test plan: which factors are varied, over which levels, and to what end."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from formats.model import Model
from formats.units import split_heading, udunits

Objective = Literal[
    "proof of concept", "comparison", "screening", "response surface", "model fitting"
]
Design = Literal["randomised", "blocked", "full factorial", "orthogonal array", "random"]


def level_value(level: str) -> float | str:
    """A level as a number, where it is one."""
    try:
        number = float(level)
    except ValueError:
        return level
    return number if math.isfinite(number) else level


class Factor(Model):
    """Something that is set for each run. A plain list stands for its levels."""

    levels: tuple[str, ...]
    """The values to test: numbers, or words such as the names of blades."""
    units: Annotated[str, AfterValidator(udunits)] | None = None
    """The units of the levels."""

    @model_validator(mode="after")
    def _has_distinct_levels(self) -> Self:
        values = [level_value(level) for level in self.levels]
        if not values or "" in values:
            raise ValueError("Give the factor at least one level, and leave none empty.")
        if len(set(values)) < len(values):
            raise ValueError("A level is listed twice. List each once, and set repeats instead.")
        if self.units and any(isinstance(value, str) for value in values):
            raise ValueError("Levels that have units must be plain numbers, such as 1.25.")
        return self


class Plan(Model):
    """What `tankbook plan` turns into a run log, and a campaign is compared with."""

    objective: Objective = "comparison"
    """What the test is for. With the number of factors, it suggests the design."""
    factors: dict[str, Factor] = Field(min_length=1)
    """The factors by name, as the run log's conditions will be called."""
    design: Design | None = None
    """The design, where it is not to be the suggested one."""
    repeats: int = Field(default=3, ge=1, le=1000)
    """How many times each condition is run."""
    block_by: str | None = None
    """A factor that is slow to change. Each of its levels is one block of runs."""
    conditions: int | None = Field(default=None, ge=1)
    """For the random design: how many conditions to draw."""
    seed: int = Field(default=1, ge=0, lt=2**32)
    """The same seed gives the same order of runs."""

    @field_validator("factors", mode="before")
    @classmethod
    def _units_from_headings(cls, written: object) -> object:
        """``speed [m/s]: [1, 2]`` gives the units as a run log does."""
        if not isinstance(written, dict):
            return written
        factors: dict[str, object] = {}
        for heading, factor in written.items():
            name, units = split_heading(str(heading))
            if not name or name.casefold() in map(str.casefold, factors):
                raise ValueError(f'"{heading}" will not do. Give each factor a name of its own.')
            given = {"levels": factor} if isinstance(factor, list | tuple) else factor
            factors[name] = {"units": units} | given if isinstance(given, dict) else given
        return factors

    @field_validator("objective", "design", mode="before")
    @classmethod
    def _in_plain_spelling(cls, written: object) -> object:
        if not isinstance(written, str):
            return written
        words = written.lower().replace("-", " ").replace("_", " ")
        return words.replace("randomized", "randomised").removesuffix(" modelling")

    @model_validator(mode="after")
    def _blocks_by_a_factor(self) -> Self:
        if self.block_by is not None and self.block_by not in self.factors:
            names = ", ".join(self.factors)
            raise ValueError(f'block_by names "{self.block_by}". Name one of the factors: {names}.')
        return self
