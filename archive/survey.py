"""Checking a campaign's description against the channels and conditions of its runs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from archive.result_checks import check_results
from formats.campaign import Campaign
from formats.facts import RunFacts
from formats.findings import Finding, warning
from formats.recording import Recording
from formats.validation import suggestion


@dataclass
class Survey:
    """The units of the channels and conditions seen so far, by name. The first seen counts."""

    channels: dict[str, str | None] = field(default_factory=dict)
    conditions: dict[str, str | None] = field(default_factory=dict)

    def add_facts(self, facts: RunFacts) -> None:
        for name, condition in facts.conditions.items():
            self.conditions.setdefault(name, condition.units)

    def add(self, recording: Recording) -> None:
        self.add_facts(recording.facts)
        for channel in recording.channels:
            self.channels.setdefault(channel.name, channel.units)
            self.channels.setdefault(channel.original_name, channel.units)

    def check_equations(self, campaign: Campaign, more: Iterable[Recording]) -> list[Finding]:
        """Looks at `more` only until the equations are satisfied, since reading is costly."""
        findings = self._checked(campaign)
        if not campaign.results or (self.channels and not _has_errors(findings)):
            return findings
        if _has_errors(syntax := check_results(campaign.results, None, None)):
            return syntax
        for recording in more:
            known = len(self.channels) + len(self.conditions)
            self.add(recording)
            if len(self.channels) + len(self.conditions) > known:
                findings = self._checked(campaign)
                if not _has_errors(findings):
                    break
        return findings

    def unmatched(self, campaign: Campaign) -> Iterator[Finding]:
        """The factors and channels that the description names and no run has."""
        for key, kind, names, known in (
            ("factors", "condition", campaign.factors, self.conditions),
            ("channels", "channel", tuple(campaign.channels), self.channels),
        ):
            for name in names:
                if name not in known:
                    message = f'No run has a {kind} "{name}". {suggestion(name, known)}'
                    yield warning(f"unknown-{kind}", message, place=key)

    def _checked(self, campaign: Campaign) -> list[Finding]:
        if not self.channels:
            return check_results(campaign.results, None, None)
        return check_results(campaign.results, self.channels, self.conditions)


def _has_errors(findings: list[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)
