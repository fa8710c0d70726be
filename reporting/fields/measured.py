"""The plane of a campaign that a simulation is compared with, and its uncertainty."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from formats.findings import RefusalError, error
from formats.validation import suggestion
from reporting.fields.budget import PlaneBudget, is_uniform
from reporting.fields.parameters import FieldParameters
from reporting.fields.subject import Subject, few_repeats
from reporting.signals import wording
from reporting.targets import CampaignTarget, Repeats, RunTarget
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
    def of(cls, campaign: CampaignTarget, names: Sequence[str], given: FieldParameters) -> Self:
        """The campaign's runs in uniform flow on the same grid give the systematic part."""
        fields = [run for run in campaign.runs if run.recording.field and not run.facts.exclude]
        chosen = _chosen(fields, names)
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


def _chosen(fields: Sequence[RunTarget], names: Sequence[str]) -> tuple[RunTarget, ...]:
    known = {run.name: run for run in fields}
    if unknown := [name for name in names if name not in known]:
        message = (
            f'"{unknown[0]}" is no flow field of the campaign. {suggestion(unknown[0], known)}'
        )
        raise RefusalError(error("no-match", message))
    if names:
        return tuple(known[name] for name in dict.fromkeys(names))
    runs = tuple(run for run in fields if not is_uniform(run.facts))
    if not runs:
        raise RefusalError(error("no-match", "The campaign has no flow field to compare it with."))
    if any(run.facts.conditions != runs[0].facts.conditions for run in runs):
        message = (
            "The campaign's flow fields are of several conditions. Name the repeats of one with "
            f"--runs: there are {wording.listed([run.name for run in runs], 12)}."
        )
        raise RefusalError(error("which-runs", message))
    return runs
