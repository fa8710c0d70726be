"""The plane of a campaign that a simulation is compared with, and its uncertainty."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from reporting.fields.budget import PlaneBudget
from reporting.fields.parameters import FieldParameters
from reporting.fields.run import is_uniform
from reporting.fields.subject import Subject, few_repeats
from reporting.targets import Repeats, RunTarget
from tankstats.fields.ensemble import ensemble
from tankstats.series import Floats


@dataclass(frozen=True)
class Measured:
    subject: Subject
    values: Floats
    """D, over (quantity, row, column), in SI units."""
    uncertainty: Floats
    """U_D at 95 %."""
    warnings: tuple[str, ...]

    @classmethod
    def of(
        cls, chosen: tuple[RunTarget, ...], fields: Sequence[RunTarget], given: FieldParameters
    ) -> Self:
        """Those of `fields` in uniform flow on the same grid give the systematic part."""
        subject = Subject.of(Repeats(chosen), given)
        subject.require_one_position()
        uniform = tuple(
            run
            for run in fields
            if is_uniform(run.facts)
            and run not in chosen
            and run.recording.field
            and run.recording.field.plane.has_grid_of(subject.plane)
        )
        pooled = ensemble(subject.frames()).statistics(subject.least)
        random, systematic = pooled.half_widths(0.95), 0.0 * pooled.quantities
        warnings: list[str] = []
        if subject.speed and (uniform or len(chosen) > 1):
            relative = given.model_copy(update={"nondimensional": True})
            whole = Subject.of(Repeats(chosen + uniform), relative)
            budget = PlaneBudget.of(whole, [run.name for run in uniform])
            scales = subject.speed**subject.powers
            warnings += (*budget.filter_warnings(), *few_repeats(len(chosen)))
            if budget.has_random:
                random = 2 * scales * budget.repeats.of_mean
            if budget.systematic is not None:
                systematic = 2 * scales * budget.systematic
        if not (subject.speed and len(chosen) > 1):
            warnings.append("U_D takes its random part from the frames' scatter, not from repeats.")
        if not (subject.speed and uniform):
            warnings.append("U_D has no systematic part: that needs uniform flow at a known speed.")
        return cls(subject, pooled.quantities, np.hypot(systematic, random), tuple(warnings))
