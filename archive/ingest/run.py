"""One run of a deposit, from its files to a draft that is ready to commit."""

from dataclasses import dataclass
from typing import Any

from archive.completeness import require_complete, time_findings, zoned
from archive.describing import axis_records, described
from archive.ingest.amendments import overruled, standing_hints, standing_row
from archive.ingest.deposit import RunRequest
from archive.ingest.layers import campaign_hints, default_facts, logged_hints, overlaid_hints
from archive.ingest.merging import merged
from archive.ingest.options import Options
from archive.ingest.sources import Sources
from archive.ocfl.draft import Draft
from archive.run_files import read_run
from archive.runs import pinned_calibrations, same_samples, write_manifest, write_run
from archive.screening import screened
from archive.stored import StoredRun
from formats.facts import MANDATORY, RunFacts
from formats.fields.field import RESERVED_NAMES
from formats.fields.settling import SCALING
from formats.findings import Finding, RefusalError, error, refuse_errors
from formats.hints import Hints
from formats.manifest import FORMAT_VERSION, CampaignManifest, Credit, RunManifest
from formats.names import file_list
from formats.recording import Recording
from formats.sampling import Timing, timing


@dataclass(frozen=True)
class DraftedRun:
    recording: Recording
    findings: tuple[Finding, ...]
    change: str
    """What this version changes, for its history."""


@dataclass(frozen=True)
class _Contents:
    """What a run's files hold, and the fields of its manifest that follow from them alone."""

    recording: Recording
    timings: list[Timing]
    fields: dict[str, Any]


@dataclass(frozen=True)
class RunDrafter:
    campaign: CampaignManifest
    options: Options
    is_partial: bool
    """A deposit of loose files adds to what earlier deposits said, and takes nothing away."""
    read_again: bool
    """Whether the campaign now describes its channels otherwise."""
    is_alone: bool = False
    """Whether the deposit has only one run."""

    def draft(
        self,
        draft: Draft,
        request: RunRequest,
        previous: StoredRun | None,
        holder: StoredRun | None,
    ) -> DraftedRun:
        """`holder` is a run of the same files, whose samples this one can share."""
        sources = Sources.of(request.paths)
        same_bytes = previous is not None and sources.are(previous.manifest.sources)
        replace = self.options.replace
        require_permission(previous, same_bytes=same_bytes, replace=replace, is_alone=self.is_alone)
        hints = self.hints(request, previous)
        if holder and holder.manifest.reading == _concerning(hints, holder.recording):
            contents = _stored_contents(holder)
        elif previous and same_bytes and self._was_read_so(previous, hints):
            contents = _stored_contents(previous)
        else:
            contents = _read_contents(draft, sources, hints)
        recording = described(contents.recording, self.campaign)
        deposited, facts = self._facts(request, contents, previous, same_bytes=same_bytes)
        require_complete(recording, facts)
        doubts = time_findings(facts, contents.timings)
        refuse_errors(doubts)
        given = _concerning(self._given(previous), recording)
        manifest = RunManifest(
            format_version=FORMAT_VERSION,
            campaign=self.campaign.description.id,
            id=request.id,
            facts=facts,
            deposited=deposited,
            logged=request.logged or (previous.manifest.logged if previous else RunFacts()),
            amended=self._amended(request, previous),
            axes=axis_records(recording, contents.timings),
            field=recording.field and recording.field.plane,
            calibrations=pinned_calibrations(recording, self.campaign),
            credit=Credit.of(self.campaign.description),
            reading_given=given,
            reading_overruled=overruled(self._campaign_hints, given),
            **contents.fields,
        )
        _write(draft, manifest, recording, previous, holder)
        findings = (*request.findings, *manifest.findings, *doubts)
        return DraftedRun(recording, findings, _change(previous, manifest))

    def hints(self, request: RunRequest, previous: StoredRun | None = None) -> Hints:
        standing = [self._campaign_hints]
        if previous and self.is_partial:
            standing.append(Hints(rate=previous.manifest.deposited.rate))
        row = logged_hints(self._amended(request, previous))
        return overlaid_hints(*standing, self._given(previous), row, self._given(None))

    @property
    def _campaign_hints(self) -> Hints:
        return campaign_hints(self.campaign.description)

    def _given(self, previous: StoredRun | None) -> Hints:
        earlier = standing_hints(previous.manifest, self._campaign_hints) if previous else Hints()
        return overlaid_hints(earlier, logged_hints(self.options.facts), self.options.hints)

    def _amended(self, request: RunRequest, previous: StoredRun | None) -> RunFacts:
        row = request.facts
        if previous and not request.is_reviewed:
            row = standing_row(previous.manifest, request.logged)
        row = row.overlaid(self.options.facts)
        return row.overlaid(RunFacts(rate=self.options.hints.rate)) if row.rate else row

    def _was_read_so(self, previous: StoredRun, hints: Hints) -> bool:
        unchanged = previous.manifest.reading == _concerning(hints, previous.recording)
        return unchanged and not self.read_again

    def _facts(
        self,
        request: RunRequest,
        contents: _Contents,
        previous: StoredRun | None,
        *,
        same_bytes: bool,
    ) -> tuple[RunFacts, RunFacts]:
        """What this deposit states, and what then holds."""
        header: RunFacts = contents.fields["header"]
        stated = default_facts(self.campaign.description).overlaid(header)
        if previous:
            last = previous.manifest.deposited
            stated = RunFacts(**{key: getattr(last, key) for key in MANDATORY}).overlaid(stated)
            if self.is_partial:
                stated = stated.overlaid(last)
                unchanged = same_bytes and header == previous.manifest.header
                stated = stated if unchanged else stated.overlaid(header)
        stated = stated.overlaid(self._amended(request, previous))
        reading: Hints = contents.fields["reading"]
        stated = zoned(stated.overlaid(RunFacts(rate=reading.rate)), reading.timezone)
        if previous is None:
            return stated, stated
        before = previous.manifest
        return stated, merged(before.deposited, stated, before.facts, replace=self.options.replace)


def require_permission(
    previous: StoredRun | None, *, same_bytes: bool, replace: bool, is_alone: bool = False
) -> None:
    """Replacing one run of many must not bring back another that was withdrawn."""
    if previous is None:
        return
    if (reason := previous.manifest.withdrawn) and not (replace and is_alone):
        message = (
            f"{previous.reference.name} was withdrawn ({reason}). Leave it out of the deposit, "
            "or, to bring it back, deposit it alone and pass --replace --reason TEXT."
        )
        raise RefusalError(error("withdrawn", message))
    if not (same_bytes or replace):
        message = (
            f"{previous.reference.name} was stored on {previous.history[0].when:%Y-%m-%d} with "
            "other bytes. If this is another run, give it another id; if it is a correction, "
            "pass --replace --reason TEXT."
        )
        raise RefusalError(error("other-bytes", message))


def _concerning(hints: Hints, recording: Recording) -> Hints:
    """Without the units of channels that this run lacks, which may change without changing it."""
    names = {name for each in recording.channels for name in (each.name, each.original_name)}
    names |= set(RESERVED_NAMES if recording.field else ())
    units = {name: unit for name, unit in hints.units.items() if name in names}
    of_fields = {} if recording.field else dict.fromkeys(("plane", *SCALING))
    return hints.model_copy(update={"units": units, **of_fields})


def _stored_contents(run: StoredRun) -> _Contents:
    keys = ("sources", "reader", "reading", "findings", "header", "samples_in")
    fields = {key: getattr(run.manifest, key) for key in keys}
    return _Contents(run.recording, [axis.timing for axis in run.manifest.axes], fields)


def _read_contents(draft: Draft, sources: Sources, hints: Hints) -> _Contents:
    files = sources.stage(draft)
    recording = read_run(sources.staged_data(draft), hints, draft.scratch)
    findings = [finding for finding in recording.findings if finding.code != "units-unused"]
    fields = {
        "sources": files,
        "reader": recording.format,
        "reading": _concerning(hints, recording),
        "findings": (*findings, *screened(recording)),
        "header": recording.facts,
    }
    rate = hints.rate or recording.facts.rate
    return _Contents(recording, [timing(axis, rate) for axis in recording.axes], fields)


def _write(
    draft: Draft,
    manifest: RunManifest,
    recording: Recording,
    previous: StoredRun | None,
    holder: StoredRun | None,
) -> None:
    as_before = previous is not None and same_samples(previous.manifest, manifest)
    if holder and not as_before and same_samples(holder.manifest, manifest):
        draft.remove("")
        write_manifest(draft, manifest.model_copy(update={"samples_in": str(holder.reference)}))
    else:
        write_run(draft, manifest, recording, previous)


def _change(previous: StoredRun | None, manifest: RunManifest) -> str:
    if previous is None:
        return f"Deposited {file_list([file.name for file in manifest.sources])}"
    before = previous.manifest
    keys = [key for key, value in manifest.facts if value != getattr(before.facts, key)]
    keys += [] if same_samples(before, manifest) else ["channels"]
    return f"Changed {', '.join(keys)}" if keys else "Deposited again"
