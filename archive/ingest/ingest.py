"""Storing a deposit. Each run commits on its own, so one bad file stops no other."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from archive.archive import Archive
from archive.campaigns import summary_of_change
from archive.describing import described
from archive.ingest.deposit import Deposit, RunRequest
from archive.ingest.description import draft_campaign
from archive.ingest.layers import default_facts
from archive.ingest.options import IngestReport, Options, Receipt, status_of
from archive.ingest.run import RunDrafter
from archive.ocfl.draft import Draft
from archive.ocfl.store import persistently
from archive.references import Reference
from archive.run_files import reading_run
from archive.runs import recalibrate
from archive.stored import StoredRun
from archive.survey import Survey
from formats.findings import Finding, RefusalError, refuse_errors, warning
from formats.names import file_list
from formats.recording import Recording

Progress = Callable[[int, int, str], None]
"""Is told how many runs are done, how many there are, and which is next."""


class _DepositRefusedError(Exception):
    """The description is at fault, so no run is stored."""


def ingest(
    archive: Archive, deposit: Deposit, options: Options, progress: Progress | None = None
) -> IngestReport:
    """Raises `RefusalError`, having stored nothing, if the description cannot be taken."""
    return persistently(lambda: _attempt(archive, deposit, options, progress))


def _attempt(
    archive: Archive, deposit: Deposit, options: Options, progress: Progress | None
) -> IngestReport:
    with archive.store.draft(Reference(deposit.campaign).object_id) as draft:
        try:
            return _Ingest(archive, deposit, options, draft).run(progress)
        except _DepositRefusedError as stopped:
            (refusal,) = stopped.args
        except RefusalError as raised:
            refusal = raised
    raise type(refusal)(*(deposit.locate(f) if f.place else f for f in refusal.findings))


class _Ingest:
    """The campaign is committed just before its first run, so a failed deposit leaves nothing."""

    def __init__(self, archive: Archive, deposit: Deposit, options: Options, draft: Draft) -> None:
        self.archive, self.deposit, self.options, self.draft = archive, deposit, options, draft
        newest = draft.base.newest
        self.previous = archive.campaign(deposit.campaign, newest) if newest else None
        drafted = draft_campaign(draft, deposit, self.previous, replace=options.replace)
        self.manifest = drafted.manifest
        self.description = drafted.manifest.description
        self.findings = list(drafted.findings)
        self.is_committed = False
        self.survey = Survey()
        before = self.previous.description if self.previous else self.description
        self.drafter = RunDrafter(
            self.manifest,
            options,
            is_partial=deposit.description is None and not deposit.has_log,
            read_again=before.channels != self.description.channels,
        )

    def run(self, progress: Progress | None) -> IngestReport:
        requests = self.deposit.runs
        logged = (*(request.facts for request in requests), *self.deposit.planned)
        for facts in (self.options.facts, *logged, default_facts(self.description)):
            self.survey.add_facts(facts)
        receipts = []
        for done, request in enumerate(requests):
            if progress:
                progress(done, len(requests), request.id)
            receipts.append(self._take(request))
        if self.previous or not requests:
            self._commit_campaign()
        if self.is_committed and self.deposit.description:
            receipts += self._recalibrate_others()
            if all(receipt.status != "refused" for receipt in receipts):
                self.findings += self._unmatched()
        return IngestReport(campaign=self._campaign_receipt(), runs=tuple(receipts))

    def _take(self, request: RunRequest) -> Receipt:
        try:
            refuse_errors(request.findings)
            return persistently(lambda: self._store(request))
        except RefusalError as refusal:
            files = file_list([path.name for path in request.paths])
            findings = tuple(finding.in_file(files) for finding in refusal.findings)
            return Receipt(id=request.id, status="refused", findings=findings)

    def _store(self, request: RunRequest) -> Receipt:
        campaign = self.deposit.campaign
        with self.archive.store.draft(Reference(campaign, request.id).object_id) as draft:
            newest = draft.base.newest
            previous = self.archive.run(campaign, request.id, newest) if newest else None
            drafted = self.drafter.draft(draft, request, previous)
            self.survey.add(drafted.recording)
            self._commit_campaign()
            if draft.changed:
                self.archive.store.commit(draft, *self.options.by.because(drafted.change))
        version = draft.version if draft.changed else newest
        self._offer_samples(request, version)
        findings = (*drafted.findings, *self._absent_tare(request))
        return Receipt(id=request.id, status=status_of(draft), version=version, findings=findings)

    def _offer_samples(self, request: RunRequest, version: int) -> None:
        if request.paths not in self.drafter.holders:
            stored = self.archive.run(self.deposit.campaign, request.id, version)
            if not stored.manifest.samples_in:
                self.drafter.holders[request.paths] = stored

    def _absent_tare(self, request: RunRequest) -> Iterator[Finding]:
        name = self.options.facts.tare_run or request.facts.tare_run
        if not name or any(other.id == name for other in self.deposit.runs):
            return
        if not self.archive.holds(Reference(self.deposit.campaign, name)):
            message = (
                f'Its tare run "{name}" is not in the campaign. Deposit it, or correct the id.'
            )
            yield warning("no-tare-run", message, setting="tare_run")

    def _commit_campaign(self) -> None:
        if self.is_committed:
            return
        try:
            if self.deposit.description:
                findings = self.survey.check_equations(self.description, self._other_recordings())
                refuse_errors(findings)
                self.findings += findings
            if self.draft.changed:
                change = summary_of_change(self.previous, self.description)
                self.archive.store.commit(self.draft, *self.options.by.because(change))
        except RefusalError as refusal:
            raise _DepositRefusedError(refusal) from None
        self.is_committed = True

    def _other_recordings(self) -> Iterator[Recording]:
        """Those that cannot be read are refused in their own turn."""
        for run in self.archive.runs(self.deposit.campaign):
            with suppress(RefusalError):
                yield described(run.recording, self.manifest)
        for request in self.deposit.runs:
            if request.paths:
                hints = self.drafter.hints(request)
                with suppress(RefusalError), reading_run(request.paths, hints) as recording:
                    yield described(recording, self.manifest)

    def _stored_others(self) -> Iterator[StoredRun]:
        deposited = {request.id for request in self.deposit.runs}
        names = (n for n in self.archive.run_ids(self.deposit.campaign) if n not in deposited)
        runs = (self.archive.run(self.deposit.campaign, name) for name in names)
        return (run for run in runs if not run.manifest.withdrawn)

    def _recalibrate_others(self) -> Iterator[Receipt]:
        """A corrected calibration reaches the runs of earlier deposits too."""
        if not (
            self.previous and (self.previous.manifest.calibrations or self.manifest.calibrations)
        ):
            return
        for run in self._stored_others():
            try:
                version = recalibrate(self.archive, run, self.manifest, self.options.by).version
            except RefusalError as refusal:
                yield Receipt(id=run.id, status="refused", findings=refusal.findings)
            else:
                if version != run.version:
                    yield Receipt(id=run.id, status="updated", version=version)

    def _unmatched(self) -> list[Finding]:
        others = self._stored_others()
        while findings := list(self.survey.unmatched(self.description)):
            run = next(others, None)
            if run is None:
                return findings if self.survey.channels else []
            self.survey.add(run.recording)
        return []

    def _campaign_receipt(self) -> Receipt:
        findings = (*map(self.deposit.locate, self.findings), *self.deposit.findings)
        if not self.is_committed:
            return Receipt(id=self.deposit.campaign, status="refused", findings=findings)
        version = self.draft.version if self.draft.changed else self.draft.base.newest
        status = status_of(self.draft)
        return Receipt(id=self.deposit.campaign, status=status, version=version, findings=findings)
