"""The versions of a campaign and its runs that a document is about."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from archive.archive import Archive
from archive.references import Reference
from archive.releases.citations import Citation, configured_site
from archive.releases.contents import Contents
from archive.stored import ATTACHMENTS, CAMPAIGN_JSON, StoredCampaign, StoredRun, StoredVersion
from formats.campaign import Campaign
from reporting.reduction.conditions import Grouping, factors_of, group_runs
from reporting.targets import CampaignTarget, Inputs, RunTarget


@dataclass(frozen=True)
class Subject:
    campaign: CampaignTarget
    """For one run, it holds only those that the document needs."""
    run: StoredRun | None = None
    withdrawn: tuple[StoredRun, ...] = ()
    citation: Citation | None = None
    """For a release."""
    is_selection: bool = False

    @classmethod
    def of_contents(cls, archive: Archive, contents: Contents, site: str | None) -> Self:
        campaign = CampaignTarget(_as_described(archive, contents.campaign), contents.runs)
        citation = Citation.of(archive, contents.release, site) if contents.release else None
        return cls(campaign, None, contents.withdrawn, citation, contents.is_selection)

    @classmethod
    def of(cls, archive: Archive, reference: Reference, *, with_repeats: bool = False) -> Self:
        if reference.release:
            return cls.of_contents(archive, Contents.of(archive, reference), configured_site())
        if reference.run is None:
            asked = CampaignTarget.load(archive, reference.campaign, reference.version)
            kept = {run.id for run in asked.stored_runs}
            names = (name for name in archive.run_ids(asked.stored.id) if name not in kept)
            others = (archive.run(asked.stored.id, name) for name in names)
            campaign = CampaignTarget(_as_described(archive, asked.stored), asked.stored_runs)
            return cls(campaign, withdrawn=tuple(run for run in others if run.manifest.withdrawn))
        run = archive.run(reference.campaign, reference.run, reference.version)
        RunTarget.stored(run)  # Refuses a withdrawn run.
        stored = _as_described(archive, archive.campaign(reference.campaign))
        needs_repeats = with_repeats and stored.description.results
        used = _with_repeats(archive, stored, run) if needs_repeats else (run,)
        return cls(CampaignTarget(stored, used), run)

    @property
    def description(self) -> Campaign:
        return self.campaign.description

    @property
    def runs(self) -> tuple[StoredRun, ...]:
        """Those that are described: the one run, or all that have not been withdrawn."""
        return (self.run,) if self.run else self.campaign.stored_runs

    @cached_property
    def grouping(self) -> Grouping:
        facts = {run.id: run.manifest.facts for run in self.campaign.stored_runs}
        return group_runs(factors_of(self.description), facts)

    @property
    def inputs(self) -> Inputs:
        runs = (*self.campaign.stored_runs, *self.withdrawn)
        return {self.campaign.label: _described_by(self.campaign.stored)} | {
            str(run.reference): {name: file.sha512 for name, file in run.files.items()}
            for run in runs
        }

    @property
    def date(self) -> datetime.date:
        """Of the newest version used, or of the release."""
        used: list[StoredVersion] = [self.campaign.stored, *self.campaign.stored_runs]
        released = [self.citation.release.record.released_at] if self.citation else []
        return max(released + [each.change.when for each in (*used, *self.withdrawn)]).date()


def _described_by(campaign: StoredCampaign) -> dict[str, str]:
    own = (name for name in campaign.files if name == CAMPAIGN_JSON or name.startswith(ATTACHMENTS))
    return {name: campaign.files[name].sha512 for name in own}


def _as_described(archive: Archive, campaign: StoredCampaign) -> StoredCampaign:
    """The version that last changed the description, so that issuing a report changes none."""
    while campaign.version > 1:
        earlier = archive.campaign(campaign.id, campaign.version - 1)
        if _described_by(earlier) != _described_by(campaign):
            break
        campaign = earlier
    return campaign


def _with_repeats(
    archive: Archive, campaign: StoredCampaign, run: StoredRun
) -> tuple[StoredRun, ...]:
    """`run`, the others of its condition, and their tare runs."""
    runs = {each.id: each for each in archive.runs(campaign.id)} | {run.id: run}
    facts = {name: each.manifest.facts for name, each in runs.items()}
    groups = group_runs(factors_of(campaign.description), facts).groups
    repeats = next((group.runs for group in groups if run.id in group.runs), None)
    if repeats is None:
        users = [name for name in runs if facts[name].tare_run == run.id]
        repeats = (run.id, *users[:1])  # One user is enough to show that it is a tare run.
    needed = {*repeats, *(facts[name].tare_run for name in repeats)}
    return tuple(each for name, each in runs.items() if name in needed)
