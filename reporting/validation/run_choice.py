"""Which of a campaign's flow fields a simulated plane is compared with."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from formats.campaign import Campaign
from formats.english import listed
from formats.facts import RunFacts
from formats.fields.plane import AXES
from formats.findings import RefusalError, error
from formats.validation import suggestion
from reporting.fields.run import is_uniform
from reporting.reduction.conditions import describe, factors_of
from reporting.signals.run_by_run import differing_conditions
from reporting.targets import CampaignTarget, RunTarget
from reporting.validation.cases import Case, stated_levels
from reporting.validation.headings import Headings
from reporting.validation.matching import is_at
from reporting.validation.parameters import ValidationParameters

_MOST_NAMED = 12


def by_condition(campaign: Campaign, runs: Mapping[str, RunFacts]) -> dict[str, list[str]]:
    """The repeats of each condition, under its label.

    Where the campaign names its factors, a number that is only logged, such as the water's
    temperature, does not tell runs apart. The plane's position always does.
    """
    factors, groups = factors_of(campaign), dict[str, list[str]]()
    for run, facts in runs.items():
        levels = {
            name: level
            for name, level in sorted(facts.conditions.items())
            if not factors or name in (*factors, *AXES) or isinstance(level.value, str)
        }
        groups.setdefault(describe(levels), []).append(run)
    return groups


@dataclass(frozen=True)
class RunChoice:
    campaign: Campaign
    fields: tuple[RunTarget, ...]
    """All that are not excluded."""

    @classmethod
    def of(cls, campaign: CampaignTarget) -> Self:
        fields = (run for run in campaign.runs if run.recording.field and not run.facts.exclude)
        return cls(campaign.description, tuple(fields))

    def chosen(self, parameters: ValidationParameters) -> tuple[RunTarget, ...]:
        """Those that are named, or else all but the uniform flows; at any stated condition."""
        offered = self._named(parameters.runs) or [
            run for run in self.fields if not is_uniform(run.facts)
        ]
        if not offered:
            message = "The campaign has no flow field to compare it with."
            raise RefusalError(error("no-match", message))
        case = Case("condition", stated_levels(parameters, self._headings()))
        tolerance = parameters.tolerance_percent / 100
        runs = tuple(run for run in offered if is_at(case, run.facts.conditions, tolerance))
        if not runs:
            message = f"No flow field has {describe(case.levels)}. There is {self._list(offered)}."
            raise RefusalError(error("no-match", message))
        if not parameters.runs and len(self._groups(runs)) > 1:
            message = (
                "The campaign's flow fields are of several conditions. Choose one with "
                f"--condition, or name its repeats with --runs: {self._list(runs)}."
            )
            raise RefusalError(error("which-runs", message))
        return runs

    def warnings(self, runs: Sequence[RunTarget]) -> Iterator[str]:
        if len(self._groups(runs)) > 1:
            yield f"D is a mean over runs that are not repeats: {self._list(runs)}."
        elif differing := differing_conditions(runs):
            names = listed(differing)
            yield f"The runs were taken as repeats, although they differ in {names}."

    def _named(self, names: Sequence[str]) -> list[RunTarget]:
        known = {run.name: run for run in self.fields}
        for name in names:
            if name not in known:
                message = f'"{name}" is no flow field of the campaign. {suggestion(name, known)}'
                raise RefusalError(error("no-match", message))
        return [known[name] for name in dict.fromkeys(names)]

    def _headings(self) -> Headings:
        """Any condition of a flow field can choose among them, whether it is a factor or not."""
        names = dict.fromkeys(name for run in self.fields for name in run.facts.conditions)
        return Headings(self.campaign.model_copy(update={"factors": tuple(names)}))

    def _groups(self, runs: Sequence[RunTarget]) -> dict[str, list[str]]:
        return by_condition(self.campaign, {run.name: run.facts for run in runs})

    def _list(self, runs: Sequence[RunTarget]) -> str:
        said = [f"{at} ({listed(names)})" for at, names in self._groups(runs).items()]
        return "; ".join(said[:_MOST_NAMED]) + "; …" * (len(said) > _MOST_NAMED)
