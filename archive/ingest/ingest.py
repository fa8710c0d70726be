"""Storing a deposit. Each run commits on its own, so one bad file stops no other."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain

from archive.archive import Archive
from archive.campaigns import summary_of_change
from archive.describing import described
from archive.ingest.deposit import Deposit, RunRequest
from archive.ingest.description import draft_campaign
from archive.ingest.layers import default_facts
from archive.ingest.options import IngestReport, Options, Receipt, status_of
from archive.ingest.run import RunDrafter
from archive.ingest.shares import RunKeeper, Share, Spread
from archive.ingest.twins import with_twins_marked
from archive.ocfl.draft import Draft
from archive.ocfl.store import persistently
from archive.progress import Progress
from archive.references import Reference
from archive.run_files import reading_run
from archive.stored import StoredRun
from archive.survey import Survey
from formats.findings import Finding, RefusalError, refuse_errors, warning
from formats.recording import Recording


class _DepositRefusedError(Exception):
    """The description is at fault, so no run is stored."""


def ingest(
    archive: Archive,
    deposit: Deposit,
    options: Options,
    progress: Progress | None = None,
    spread: Spread | None = None,
) -> IngestReport:
    """Raises `RefusalError`, having stored nothing, if the description cannot be taken."""
    return persistently(lambda: _attempt(archive, deposit, options, progress, spread))


def _attempt(
    archive: Archive,
    deposit: Deposit,
    options: Options,
    progress: Progress | None,
    spread: Spread | None,
) -> IngestReport:
    with archive.store.draft(Reference(deposit.campaign).object_id) as draft:
        try:
            return _Ingest(archive, deposit, options, draft).run(progress, spread)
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
            is_alone=len(deposit.runs) == 1,
        )
        self.keeper = RunKeeper(archive, self.drafter, self._before_run)
        self.shared_out: list[str] = []

    def run(self, progress: Progress | None, spread: Spread | None) -> IngestReport:
        requests = self.deposit.runs
        logged = (*(request.facts for request in requests), *self.deposit.planned)
        for facts in (self.options.facts, *logged, default_facts(self.description)):
            self.survey.add_facts(facts)
        taken = self._in_turn(progress) if spread is None else self._in_shares(progress, spread)
        receipts = list(map(self._with_tare_checked, requests, taken))
        if self.previous and not self.drafter.is_partial:
            receipts = with_twins_marked(self.archive, self.deposit.campaign, receipts)
        if self.previous or not requests:
            self._commit_campaign()
        if self.is_committed and self.deposit.description:
            receipts += self._recalibrate_others(spread)
            if all(receipt.status != "refused" for receipt in receipts):
                self.findings += self._unmatched()
        return IngestReport(campaign=self._campaign_receipt(), runs=tuple(receipts))

    def _in_turn(self, progress: Progress | None) -> Iterator[Receipt]:
        for done, request in enumerate(self.deposit.runs):
            if progress:
                progress(done, len(self.deposit.runs), request.id)
            yield self.keeper.take(request)

    def _in_shares(self, progress: Progress | None, spread: Spread) -> Sequence[Receipt]:
        """Only once the campaign is committed can another process store a run of it."""
        requests, receipts, in_turn = self.deposit.runs, list[Receipt](), self._in_turn(progress)
        while not self.is_committed and (first := next(in_turn, None)):
            receipts.append(first)
        rest = requests[len(receipts) :]
        sound = (each for each in rest if all(f.severity != "error" for f in each.findings))
        free = (each for each in sound if each.paths not in self.keeper.kept)
        known = set(self.archive.run_ids(self.deposit.campaign))
        stored: dict[str, Receipt] = {}
        for receipt in spread(list(self._share().of_requests(free))):
            # A run that a process stored before it died is found there by the next, but is new.
            is_new = receipt.status == "unchanged" and receipt.id not in known
            stored[receipt.id] = receipt.model_copy(update={"status": "new"}) if is_new else receipt
            if progress:
                progress(len(receipts) + len(stored), len(requests), receipt.id)
        self.shared_out = list(stored)
        return receipts + [stored.get(each.id) or self.keeper.take(each) for each in rest]

    def _share(self) -> Share:
        how = (self.options, self.drafter.is_partial, self.drafter.read_again)
        return Share(self.deposit.campaign, self._version, *how)

    @property
    def _version(self) -> int:
        return self.draft.version if self.draft.changed else self.draft.base.newest

    def _before_run(self, recording: Recording) -> None:
        self.survey.add(recording)
        self._commit_campaign()

    def _with_tare_checked(self, request: RunRequest, receipt: Receipt) -> Receipt:
        absent = () if receipt.status == "refused" else self._absent_tare(request)
        return receipt.model_copy(update={"findings": (*receipt.findings, *absent)})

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

    def _recalibrate_others(self, spread: Spread | None) -> list[Receipt]:
        """A corrected calibration reaches the runs of earlier deposits too."""
        if not (
            self.previous and (self.previous.manifest.calibrations or self.manifest.calibrations)
        ):
            return []
        names = [run.id for run in self._stored_others()]
        receipts: Iterable[Receipt] = map(self.keeper.recalibrate, names)
        if spread:
            receipts = spread(list(self._share().of_recalibrations(names)))
        changed = {receipt.id: receipt for receipt in receipts if receipt.status != "unchanged"}
        return [changed[name] for name in names if name in changed]

    def _unmatched(self) -> list[Finding]:
        unseen = (self.archive.run(self.deposit.campaign, name) for name in self.shared_out)
        others = chain(unseen, self._stored_others())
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
        status, version = status_of(self.draft), self._version
        return Receipt(id=self.deposit.campaign, status=status, version=version, findings=findings)
