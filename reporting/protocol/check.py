"""One line of the checklist, and what the checks look at."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from formats.campaign import Campaign
from formats.fields.field import VALID_VECTORS
from reporting.reduction.conditions import Grouping, factors_of, group_runs
from reporting.targets import CampaignTarget, RunTarget

Status = Literal["met", "not met", "not applicable", "not known"]


@dataclass(frozen=True)
class Verdict:
    status: Status
    finding: str
    """What was found, with its figure."""
    figure: float | None = None
    """The worst case, in the terms of the requirement."""


@dataclass(frozen=True)
class Evidence:
    campaign: CampaignTarget

    @property
    def description(self) -> Campaign:
        return self.campaign.description

    @cached_property
    def runs(self) -> dict[str, RunTarget]:
        return {run.name: run for run in self.campaign.runs}

    @cached_property
    def grouping(self) -> Grouping:
        facts = {name: run.facts for name, run in self.runs.items()}
        return group_runs(factors_of(self.description), facts)

    @property
    def used_runs(self) -> list[RunTarget]:
        """Neither excluded nor a tare."""
        return [self.runs[run] for group in self.grouping.groups for run in group.runs]

    def channels(self, run: RunTarget) -> dict[str, str | None]:
        """The channels that the results use, or else all; each with its period, if one is given."""
        names = {n: c.name for c in run.recording.channels for n in (c.original_name, c.name)}
        used = dict(sorted(self._inputs(), key=lambda pair: pair[1] is not None))
        if not used:
            raw = {channel.calibrated_from for channel in run.recording.channels}
            raw |= {VALID_VECTORS if run.recording.field else None}  # It is no sensor's.
            return dict.fromkeys(name for name in names.values() if name not in raw)
        return {names[name]: period for name, period in used.items() if name in names}

    def _inputs(self) -> Iterator[tuple[str, str | None]]:
        for result in self.description.results.values():
            for given in result.inputs.values():
                if given.channel:
                    yield given.channel, given.period or result.period
