"""What a reference to a campaign stands for: a version of it, and one version of each run."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

from archive.archive import Archive
from archive.references import NotFoundError, Reference
from archive.releases.records import Release, WithdrawnError, find_release
from archive.stored import StoredCampaign, StoredRun
from formats.findings import Finding, error, warning
from formats.validation import suggestion


@dataclass(frozen=True)
class Contents:
    campaign: StoredCampaign
    runs: tuple[StoredRun, ...]
    """Those that are served."""
    newest: StoredCampaign
    """The campaign as it is now, which alone says who may see any of this."""
    release: Release | None = None
    withdrawn: tuple[StoredRun, ...] = ()
    """The tombstones of the release's runs that have been withdrawn since it was made."""
    is_selection: bool = False

    @classmethod
    def of(cls, archive: Archive, reference: Reference) -> Self:
        """For ``CAMPAIGN``, ``CAMPAIGN@v2`` or ``CAMPAIGN@1``. A withdrawn release is refused."""
        newest = archive.campaign(reference.campaign)
        if reference.release is None:
            stored = archive.campaign(newest.id, reference.version) if reference.version else newest
            return cls(stored, tuple(archive.runs_with(stored)), newest)
        release = find_release(newest, reference.release)
        release.require_standing()
        runs, withdrawn = [], []
        for name, version in release.record.runs.items():
            last = archive.run(newest.id, name)
            if last.manifest.withdrawn:
                withdrawn.append(last)
            else:
                runs.append(
                    last if last.version == version else archive.run(newest.id, name, version)
                )
        stored = archive.campaign(newest.id, release.record.campaign_version)
        return cls(stored, tuple(runs), newest, release, tuple(withdrawn))

    @property
    def reference(self) -> Reference:
        return self.release.reference if self.release else self.campaign.reference

    @property
    def findings(self) -> tuple[Finding, ...]:
        """A warning for each run of the release that is no longer served."""
        return tuple(warning("withdrawn", self._gone(run)) for run in self.withdrawn)

    def only(self, names: Iterable[str]) -> Self:
        """These runs, and the tare runs that their results need."""
        runs = {run.id: run for run in self.runs}
        chosen = set(names)
        for run in self.withdrawn:
            if run.id in chosen:
                raise WithdrawnError(error("withdrawn", self._gone(run)))
        if unknown := sorted(chosen - runs.keys()):
            message = f'{self.reference} has no run "{unknown[0]}". {suggestion(unknown[0], runs)}'
            raise NotFoundError(error("not-found", message))
        needed = chosen | {runs[name].manifest.facts.tare_run for name in chosen}
        kept = tuple(run for run in self.runs if run.id in needed)
        withdrawn = tuple(run for run in self.withdrawn if run.id in needed)
        return replace(self, runs=kept, withdrawn=withdrawn, is_selection=True)

    def _gone(self, run: StoredRun) -> str:
        return (
            f"Run {run.id} of {self.reference} has been withdrawn since the release, and is left "
            f"out: {run.manifest.withdrawn}"
        )
