"""What analyses are run on: a run, a set of repeats, a campaign, or a stand-alone budget."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from archive.archive import Archive
from archive.ocfl.disk import sha512
from archive.references import NotFoundError, Reference
from archive.releases.contents import Contents
from archive.run_files import companions, files_of, read_run
from archive.stored import CAMPAIGN_JSON, RUN_JSON, RUN_NC, StoredCampaign, StoredRun
from formats.campaign import Campaign
from formats.facts import RunFacts
from formats.findings import Finding, RefusalError, error
from formats.hints import Hints
from formats.manifest import RunManifest
from formats.recording import Channel, Recording
from formats.result_spec import Budget, ResultSpec
from formats.selection import Window, select
from formats.validation import validate
from formats.yaml_file import YamlFile
from reporting.refusing import refusing_in
from reporting.series import Series

Inputs = dict[str, dict[str, str]]
"""The SHA-512 of each file that a result depends on, under its reference or file name."""


@dataclass(frozen=True)
class RunTarget:
    """An archived run or a loose file."""

    name: str
    """The run's id, or the file's name."""
    label: str
    """The run's reference with its version, or the file's name."""
    digests: Mapping[str, str]
    recording: Recording
    """All of it, whatever the run's window. Samples are read when they are sliced."""
    manifest: RunManifest | None = None
    """None for a loose file."""

    @classmethod
    def stored(cls, run: StoredRun) -> Self:
        if reason := run.manifest.withdrawn:
            message = f"{run.reference.name} was withdrawn: {reason}"
            raise NotFoundError(error("withdrawn", message))
        digests = {name: run.files[name].sha512 for name in (RUN_JSON, RUN_NC)}
        return cls(run.id, str(run.reference), digests, run.recording, run.manifest)

    @classmethod
    def file(cls, path: Path, hints: Hints) -> Self:
        """One data file; or a folder, zip or tar file that holds one run."""
        with tempfile.TemporaryDirectory(prefix="tankbook-") as scratch:
            recording = read_run([path], hints, Path(scratch))
        files = files_of(path) if path.is_dir() else (path, *companions(path))
        base = path if path.is_dir() else path.parent
        digests = {os.path.relpath(file, base): sha512(file) for file in files}
        if hints.stated():
            digests["reading"] = hashlib.sha512(hints.model_dump_json().encode()).hexdigest()
        return cls(path.name, path.name, digests, recording)

    @property
    def inputs(self) -> Inputs:
        return {self.label: dict(self.digests)}

    @property
    def facts(self) -> RunFacts:
        return self.recording.facts

    def channel(self, name: str | None) -> Channel:
        """The one that the parameter ``channel`` names; for None, the only one."""
        if name is None and len(self.recording.channels) > 1:
            names = ", ".join(channel.name for channel in self.recording.channels)
            message = f"Say which channel is meant. Pass --channel with one of {names}."
            raise RefusalError(error("which-channel", message, file=self.label))
        with refusing_in(self.label):
            return self.recording.find(name)[1]

    def series(self, channel: str | None, window: Window | None = None) -> Series:
        """The channel (for None, the only one) over `window`, or else the run's own window."""
        name = self.channel(channel).name
        part = select(self.recording, [name], window or self.facts.window)
        return Series(*part.find(name))

    def all_series(self, window: Window | None = None) -> Iterator[Series]:
        """Every channel that has samples in the window, one at a time."""
        part = select(self.recording, (), window or self.facts.window)
        return (Series(axis, channel) for axis, channel in part)


@dataclass(frozen=True)
class Repeats:
    """One or more runs that are analysed together."""

    runs: tuple[RunTarget, ...]

    @property
    def label(self) -> str:
        return ", ".join(run.label for run in self.runs)

    @property
    def inputs(self) -> Inputs:
        """Two loose files of one name are told apart by number."""
        inputs: Inputs = {}
        for number, run in enumerate(self.runs, start=1):
            inputs[f"{run.label} ({number})" if run.label in inputs else run.label] = dict(
                run.digests
            )
        return inputs


@dataclass(frozen=True)
class CampaignTarget:
    stored: StoredCampaign
    stored_runs: tuple[StoredRun, ...]
    """Excluded runs are among them; withdrawn ones are not."""
    release: Reference | None = None
    caveats: tuple[str, ...] = ()
    """Every result is to carry these, such as that a release has lost a run."""

    @classmethod
    def of(cls, contents: Contents) -> Self:
        release = contents.release.reference if contents.release else None
        caveats = tuple(finding.message for finding in contents.findings)
        return cls(contents.campaign, contents.runs, release, caveats)

    @classmethod
    def load(cls, archive: Archive, campaign: str, version: int | None = None) -> Self:
        """An earlier version comes with its runs as they were, and so gives its old numbers."""
        return cls.of(Contents.of(archive, Reference(campaign, None, version)))

    @property
    def label(self) -> str:
        return str(self.release or self.stored.reference)

    @property
    def description(self) -> Campaign:
        return self.stored.description

    @cached_property
    def runs(self) -> tuple[RunTarget, ...]:
        return tuple(map(RunTarget.stored, self.stored_runs))

    @property
    def inputs(self) -> Inputs:
        own = {str(self.stored.reference): {CAMPAIGN_JSON: self.stored.files[CAMPAIGN_JSON].sha512}}
        return own | Repeats(self.runs).inputs


@dataclass(frozen=True)
class BudgetTarget:
    """The ``results`` of a YAML file."""

    label: str
    inputs: Inputs
    results: Mapping[str, ResultSpec]
    locate: Callable[[Finding], Finding]
    """Gives a finding whose place is a dotted key the file's name and line."""

    @classmethod
    def file(cls, path: Path) -> Self:
        """A stand-alone budget, or a ``campaign.yaml`` before the test."""
        document = YamlFile.read(path)
        content = document.content
        if isinstance(content, dict) and "id" in content:
            content = {"results": content.get("results")}
        budget = validate(Budget, content, document.place, document.name)
        inputs = {path.name: {path.name: sha512(path)}}
        return cls(path.name, inputs, budget.results, document.locate)


@dataclass(frozen=True)
class Comparison:
    """A campaign with a simulation's files, which only code can supply: no parameter names one."""

    campaign: CampaignTarget
    files: Mapping[str, Path]
    """By the names that their user knows."""
    hints: Hints
    digests: Mapping[str, str]

    @classmethod
    def of(cls, campaign: CampaignTarget, files: Mapping[str, Path], hints: Hints) -> Self:
        digests = {name: sha512(path) for name, path in files.items()}
        if hints.stated():
            digests["how to read"] = hashlib.sha512(hints.model_dump_json().encode()).hexdigest()
        return cls(campaign, files, hints, digests)

    @property
    def label(self) -> str:
        return self.campaign.label

    @property
    def caveats(self) -> tuple[str, ...]:
        return self.campaign.caveats

    @property
    def inputs(self) -> Inputs:
        return {"simulation": dict(self.digests)} | self.campaign.inputs


Target = RunTarget | Repeats | CampaignTarget | BudgetTarget | Comparison
