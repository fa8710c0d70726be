"""Storing the runs of a deposit, here or in shares that other processes can be given."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from archive.archive import Archive
from archive.ingest.deposit import RunRequest
from archive.ingest.options import Options, Receipt, status_of
from archive.ingest.run import RunDrafter
from archive.ocfl.store import persistently
from archive.references import Reference
from archive.runs import recalibrate
from archive.stored import StoredRun
from formats.findings import RefusalError, refuse_errors
from formats.names import file_list
from formats.recording import Recording

SHARE_RUNS = 10
SHARE_BYTES = 64 << 20
"""A share is full when it has reached either."""


@dataclass(frozen=True)
class RunKeeper:
    archive: Archive
    drafter: RunDrafter
    before_commit: Callable[[Recording], None] = lambda _: None
    kept: dict[tuple[Path, ...], list[Reference]] = field(default_factory=dict)
    """The runs that this keeper has stored, by their files."""

    def take(self, request: RunRequest) -> Receipt:
        try:
            refuse_errors(request.findings)
            return persistently(lambda: self._store(request))
        except RefusalError as refusal:
            files = file_list([path.name for path in request.paths])
            findings = tuple(finding.in_file(files) for finding in refusal.findings)
            return Receipt(id=request.id, status="refused", findings=findings)

    def recalibrate(self, name: str) -> Receipt:
        campaign, by = self.drafter.campaign, self.drafter.options.by
        try:
            run = self.archive.run(campaign.description.id, name)
            version = recalibrate(self.archive, run, campaign, by).version
        except RefusalError as refusal:
            return Receipt(id=name, status="refused", findings=refusal.findings)
        status = "unchanged" if version == run.version else "updated"
        return Receipt(id=name, status=status, version=version)

    def _store(self, request: RunRequest) -> Receipt:
        campaign, by = self.drafter.campaign.description.id, self.drafter.options.by
        with self.archive.store.draft(Reference(campaign, request.id).object_id) as draft:
            newest = draft.base.newest
            previous = self.archive.run(campaign, request.id, newest) if newest else None
            drafted = self.drafter.draft(draft, request, previous, self._holder(request))
            self.before_commit(drafted.recording)
            if draft.changed:
                self.archive.store.commit(draft, *by.because(drafted.change))
        version = draft.version if draft.changed else newest
        self.kept.setdefault(request.paths, []).append(Reference(campaign, request.id, version))
        status = status_of(draft)
        return Receipt(id=request.id, status=status, version=version, findings=drafted.findings)

    def _holder(self, request: RunRequest) -> StoredRun | None:
        earlier = self.kept.get(request.paths, ())
        runs = (self.archive.run(each.campaign, str(each.run), each.version) for each in earlier)
        return next((run for run in runs if not run.manifest.samples_in), None)


@dataclass(frozen=True)
class Share:
    """Some runs of a campaign that is committed. It is plain data, and safe to store twice."""

    campaign: str
    version: int
    options: Options
    is_partial: bool
    read_again: bool
    requests: tuple[RunRequest, ...] = ()
    to_recalibrate: tuple[str, ...] = ()

    def store(self, archive: Archive) -> list[Receipt]:
        manifest = archive.campaign(self.campaign, self.version).manifest
        drafter = RunDrafter(manifest, self.options, self.is_partial, self.read_again)
        keeper = RunKeeper(archive, drafter)
        return [*map(keeper.take, self.requests), *map(keeper.recalibrate, self.to_recalibrate)]

    def of_requests(self, requests: Iterable[RunRequest]) -> Iterator["Share"]:
        """Rows that name the same files stay together, so that their samples are stored once."""
        by_files: dict[tuple[Path, ...], list[RunRequest]] = {}
        for request in requests:
            by_files.setdefault(request.paths, []).append(request)
        taken, size = list[RunRequest](), 0
        for number, (paths, rows) in enumerate(by_files.items(), start=1):
            taken += rows
            size += sum(path.stat().st_size for path in paths if path.is_file())
            if len(taken) >= SHARE_RUNS or size >= SHARE_BYTES or number == len(by_files):
                yield replace(self, requests=tuple(taken))
                taken, size = [], 0

    def of_recalibrations(self, names: list[str]) -> Iterator["Share"]:
        for first in range(0, len(names), SHARE_RUNS):
            yield replace(self, to_recalibrate=tuple(names[first : first + SHARE_RUNS]))


Spread = Callable[[list[Share]], Iterable[Receipt]]
"""Has every share stored, by any process and in any order."""
