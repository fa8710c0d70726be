"""What a deposit holds: a description, its attachments, and the runs to be made of its files."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from archive.ingest.folder import Folder
from archive.ingest.frames import frame_series
from archive.run_files import companions, without_companions
from formats.campaign import Campaign
from formats.english import listed
from formats.facts import RunFacts
from formats.findings import Finding, RefusalError, error, note, refuse_errors, warning
from formats.hints import Hints
from formats.model import check_id
from formats.names import clean_id, file_list
from formats.run_log import LogRow, listed_files, read_run_log
from formats.validation import validate
from formats.yaml_file import YamlFile

DESCRIPTIONS = ("campaign.yaml", "campaign.yml", "campaign.yaml.txt")
RUN_LOGS = ("runs.csv", "runs.xlsx")

_DOCUMENT = re.compile(
    r"(.*/)?(readme|licen[cs]e)[^/]*|.*\.(pdf|png|jpe?g|gif|tiff?|svg|bmp|md|rst|html?|docx?|odt|"
    r"pptx?|ya?ml|py|m|ipynb|stl|ste?p|ige?s|dwg|dxf|mp4|mov|avi)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class RunRequest:
    id: str
    paths: tuple[Path, ...]
    """Its data files, without their companions."""
    facts: RunFacts = field(default_factory=RunFacts)
    """What the run log says of it."""
    findings: tuple[Finding, ...] = ()
    """An error among them refuses this run alone."""
    logged: RunFacts | None = None
    """Its row as the file has it; None where there is no run log."""
    is_reviewed: bool = False
    """Whether `facts` are a row that a person saw, with the amendments of earlier deposits."""


@dataclass(frozen=True)
class Deposit:
    campaign: str
    runs: tuple[RunRequest, ...]
    description: Campaign | None = None
    attachments: Mapping[str, Path] = field(default_factory=dict)
    planned: tuple[RunFacts, ...] = ()
    """The rows of the run log that have no file yet."""
    findings: tuple[Finding, ...] = ()
    document: YamlFile | None = None
    """Where the description was read from."""
    has_log: bool = False

    def locate(self, finding: Finding) -> Finding:
        """A finding about a dotted key of the description, with its file and line."""
        return self.document.locate(finding) if self.document else finding


def run_id(path: Path) -> str:
    return clean_id(Path(re.sub(r"\.(gz|bz2|xz)$", "", path.name)).stem)


def from_files(paths: Sequence[Path], campaign: str, run: str | None = None) -> Deposit:
    """Each file as a run named after its stem; or, given `run`, all as that one run."""
    data = without_companions(list(dict.fromkeys(paths)))
    if run:
        requests = [RunRequest(_checked(run), tuple(data))]
    else:
        requests = _with_frames_joined([RunRequest(run_id(path), (path,)) for path in data])
    return Deposit(_checked(campaign), _with_distinct_ids(requests))


def from_folder(path: Path, campaign: str | None = None, hints: Hints | None = None) -> Deposit:
    """`campaign` is needed where there is no ``campaign.yaml``, and otherwise overrides its id."""
    folder = Folder(path)
    deposit = _described(folder, campaign)
    own = {path / name for known in DESCRIPTIONS + RUN_LOGS for name in folder.named(known)}
    own |= set(deposit.attachments.values())
    others = [name for name in folder.names if path / name not in own]
    log = _only(folder, RUN_LOGS)
    if log is None:
        return _without_log(deposit, folder, others)
    reading = deposit.description.reading if deposit.description else Hints()
    given = reading.stated() | (hints.stated() if hints else {})
    log_hints = Hints(**{key: given.get(key) for key in ("day_first", "decimal", "encoding")})
    return _with_log(deposit, folder, others, log, log_hints)


def _checked(name: str) -> str:
    try:
        return check_id(name)
    except ValueError as fault:
        raise RefusalError(error("bad-id", str(fault))) from None


def _only(folder: Folder, known: Sequence[str]) -> Path | None:
    names = [name for each in known for name in folder.named(each)]
    if len(names) > 1:
        message = f"It has both {' and '.join(names)}. Keep one."
        raise RefusalError(error("ambiguous-deposit", message, file=str(folder.path)))
    return folder.file(names[0]) if names else None


def _described(folder: Folder, campaign: str | None) -> Deposit:
    path = _only(folder, DESCRIPTIONS)
    if path is None:
        if campaign:
            return Deposit(_checked(campaign), ())
        message = (
            "There is no campaign.yaml here. Draft one with tankbook init, or pass --campaign ID."
        )
        raise RefusalError(error("no-description", message, file=str(folder.path)))
    document = YamlFile.read(path)
    content = document.content
    if campaign and isinstance(content, dict):
        content = content | {"id": _checked(campaign)}
    description = validate(Campaign, content, document.place, document.name)
    attachments, faults = {}, list[Finding]()
    for name in description.files():
        try:
            attachments[name] = folder.one(name)
        except RefusalError as refusal:
            faults += (finding.in_file(document.name) for finding in refusal.findings)
    refuse_errors(faults)
    return Deposit(description.id, (), description, attachments, document=document)


def _without_log(deposit: Deposit, folder: Folder, names: list[str]) -> Deposit:
    refuse_errors(_stray_logs(folder, names))
    documents = [name for name in names if _DOCUMENT.fullmatch(name)]
    requests = []
    for name in names:
        if not _DOCUMENT.fullmatch(name):
            try:
                requests.append(RunRequest(run_id(Path(name)), (folder.file(name),)))
            except RefusalError as refusal:
                requests.append(RunRequest(run_id(Path(name)), (), findings=refusal.findings))
    accompanying = {each for request in requests for p in request.paths for each in companions(p)}
    runs = [request for request in requests if not accompanying.intersection(request.paths)]
    runs = _with_frames_joined(runs, folder.path)
    findings = _left_out(documents, "list them under attachments in campaign.yaml")
    return replace(deposit, runs=_with_distinct_ids(runs), findings=findings)


def _stray_logs(folder: Folder, names: list[str]) -> Iterator[Finding]:
    """Under another name a log would be stored as a run, and the runs without what it says."""
    known = {name.casefold() for name in names}
    for name in names:
        log = f"runs{Path(name).suffix.lower()}"
        cells = listed_files(folder.path / name) if log in RUN_LOGS else []
        if any(cell.casefold() in known for cell in cells):
            message = (
                f"This lists the folder's files, as a run log does. Rename it {log}; or, if it "
                "is not the run log, list it under attachments in campaign.yaml."
            )
            yield error("stray-log", message, file=name)


def _with_frames_joined(requests: list[RunRequest], root: Path | None = None) -> list[RunRequest]:
    """The frames of a flow field are one run, not one each."""
    series = frame_series([path for request in requests for path in request.paths], root)
    frames = {path for _, paths in series for path in paths}
    others = [request for request in requests if frames.isdisjoint(request.paths)]
    return others + [RunRequest(name, tuple(paths)) for name, paths in series]


def _with_log(
    deposit: Deposit, folder: Folder, names: list[str], log: Path, hints: Hints
) -> Deposit:
    run_log = read_run_log(log, hints)
    refuse_errors(run_log.findings)
    requests = [_logged(row, folder, log.name) for row in run_log.rows if row.file]
    planned = tuple(row.facts for row in run_log.rows if not row.file)
    used = {each for request in requests for p in request.paths for each in (p, *companions(p))}
    unused = [name for name in names if folder.path / name not in used]
    findings = run_log.findings + _left_out(
        unused, f"name them in {log.name}, or under attachments in campaign.yaml"
    )
    if planned:
        message = f"Rows with no file yet are planned runs, and are not stored: {len(planned)}."
        findings += (note("planned-runs", message, file=log.name),)
    runs = _with_distinct_ids(requests)
    return replace(deposit, runs=runs, planned=planned, findings=findings, has_log=True)


def _logged(row: LogRow, folder: Folder, log: str) -> RunRequest:
    cell = row.file or ""
    try:
        paths = tuple(without_companions(folder.matching(cell)))
        name = clean_id(row.run) if row.run else _default_id(paths, folder.path)
        return RunRequest(name, paths, row.facts, row.findings, logged=row.facts)
    except RefusalError as refusal:
        placed = (f.model_copy(update={"file": log, "place": row.place}) for f in refusal.findings)
        name = clean_id(row.run) if row.run else run_id(Path(cell))
        return RunRequest(name, (), row.facts, (*row.findings, *placed))


def _default_id(paths: Sequence[Path], root: Path) -> str:
    return next((name for name, _ in frame_series(paths, root)), run_id(paths[0]))


def _left_out(names: Sequence[str], remedy: str) -> tuple[Finding, ...]:
    message = f"Not archived: {listed(names, 10)}. To keep them, {remedy}."
    return (warning("files-left-out", message),) if names else ()


def _with_distinct_ids(requests: Iterable[RunRequest]) -> tuple[RunRequest, ...]:
    """Runs that would get one id are all refused, since none has the better claim to it."""
    requests = list(requests)
    counts = Counter(request.id.lower() for request in requests)

    def checked(request: RunRequest) -> RunRequest:
        is_told = any(finding.code == "repeated-run" for finding in request.findings)
        if (count := counts[request.id.lower()]) == 1 or is_told:
            return request
        message = (
            f'{count} runs would have the id "{request.id}". Give each its own in the run log\'s '
            "run column; or, for one run of several files, name them in one cell, parted by ;."
        )
        clash = error(
            "duplicate-id", message, file=file_list([path.name for path in request.paths])
        )
        return replace(request, findings=(*request.findings, clash))

    return tuple(map(checked, requests))
