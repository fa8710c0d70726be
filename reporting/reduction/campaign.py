"""Every result of a campaign at every condition."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from archive.result_checks import checked_steps
from formats.findings import RefusalError, error, refuse_errors
from formats.units import UnitError
from reporting.reduction.chain import Chain
from reporting.reduction.conditions import (
    Group,
    Grouping,
    condition_units,
    factors_of,
    group_runs,
    grouping_doubts,
)
from reporting.reduction.one_run import RunResult, reduce_run
from reporting.reduction.parameters import chosen
from reporting.reduction.recorded_units import ambiguous_units, channel_units
from reporting.reduction.signals import RunSignals
from reporting.targets import CampaignTarget, RunTarget
from tankstats.errors import MethodError


@dataclass
class Reduction:
    """Each result in each run, in SI."""

    runs: Mapping[str, RunTarget]
    grouping: Grouping
    chains: Mapping[str, Chain]
    warnings: list[str]
    found: dict[tuple[str, int], list[RunResult]] = field(default_factory=dict)
    """By result and index of the group."""
    failures: dict[tuple[str, str], str] = field(default_factory=dict)
    """Why a run does not give a result, by result and run."""
    doubts: dict[str, list[str]] = field(default_factory=dict)
    """The runs that each doubt about a record holds for."""

    def reduce_group(self, index: int, group: Group) -> None:
        tares = Counter(self.runs[run].facts.tare_run for run in group.runs)
        for run in group.runs:
            tare = self.runs[run].facts.tare_run
            is_shared = tare is not None and tares[tare] > 1
            signals = RunSignals(self.runs[run], self.runs, len(group.runs) == 1, is_shared)
            for name in self.chains:
                self.found.setdefault((name, index), []).extend(self._attempt(name, signals))
            self.warnings += signals.warnings
            for doubt in dict.fromkeys(signals.doubts):
                self.doubts.setdefault(doubt, []).append(run)
        for name in self.chains:
            if len(left := self.found[name, index]) == 1 < len(group.runs):
                alone = RunSignals(self.runs[left[0].run], self.runs, is_alone=True)
                self.found[name, index] = self._attempt(name, alone)

    @property
    def doubtful_runs(self) -> list[str]:
        doubted = {run for runs in self.doubts.values() for run in runs}
        return [run for run in self.runs if run in doubted]

    def left_out(self) -> list[dict[str, str | None]]:
        """Each run that is missing from a result, or from all of them (None), with the reason."""
        rows: list[tuple[str, str | None, str]]
        rows = [(run, None, reason) for run, reason in self.grouping.left_out.items()]
        rows += [(run, name, reason) for (name, run), reason in self.failures.items()]
        return [{"run": run, "result": name, "reason": reason} for run, name, reason in rows]

    def _attempt(self, name: str, signals: RunSignals) -> list[RunResult]:
        try:
            return [reduce_run(self.chains[name], signals)]
        except (MethodError, RefusalError, UnitError) as fault:
            self.failures[name, signals.run.name] = str(fault)
            return []


def reduce_campaign(campaign: CampaignTarget, names: Sequence[str] = ()) -> Reduction:
    """A run that cannot give a result does not stop the others; it is listed with the reason."""
    specs = campaign.description.results
    names = names or chosen(specs, None)
    runs = {run.name: run for run in campaign.runs}
    facts = {name: run.facts for name, run in runs.items()}
    grouping = group_runs(factors_of(campaign.description), facts)
    _require_runs(grouping)
    used = [runs[run] for group in grouping.groups for run in group.runs]
    everything = [*used, *runs.values()]
    steps, doubts = checked_steps(
        specs, channel_units(everything), condition_units(run.facts for run in everything)
    )
    chains = {name: Chain.of(name, steps, "bias") for name in names}
    needed = {step.name: step for chain in chains.values() for step in chain.steps}
    refuse_errors(ambiguous_units(needed.values(), used))
    warnings = [*map(str, doubts), *grouping_doubts(grouping, facts)]
    reduction = Reduction(runs, grouping, chains, warnings)
    for index, group in enumerate(grouping.groups):
        reduction.reduce_group(index, group)
    if not any(reduction.found.values()):
        reasons = {reason: key for key, reason in reversed(reduction.failures.items())}
        raise RefusalError(
            *(
                error("no-answer", why, place=f"{name} in run {run}")
                for why, (name, run) in reasons.items()
            )
        )
    return reduction


def _require_runs(grouping: Grouping) -> None:
    if not grouping.groups:
        reasons = "; ".join(list(dict.fromkeys(grouping.left_out.values()))[:3]) or "there are none"
        raise RefusalError(error("no-runs", f"No run can give a result ({reasons})."))
