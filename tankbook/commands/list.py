"""``tankbook list``."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import click

from archive.archive import Archive
from archive.home import Home
from archive.ocfl.damage import REPAIR
from archive.ocfl.layout import object_folders
from archive.references import Reference
from archive.releases.contents import Contents
from archive.releases.records import Release, releases_of
from archive.stored import StoredCampaign, StoredRun, StoredVersion
from formats.cf.attributes import mandatory_metadata
from formats.findings import Finding, RefusalError, error
from reporting import display
from tankbook import terminal
from tankbook.flags import json_flag
from tankbook.releasing import release_json

T = TypeVar("T")


@click.command("list")
@click.argument("name", metavar="[CAMPAIGN[/RUN | @N]]", required=False)
@click.option("--releases", is_flag=True, help="The campaign's releases, in place of its runs.")
@json_flag
def command(name: str | None, releases: bool, as_json: bool) -> None:
    """List the campaigns, the runs of a campaign or release, or the versions of a run."""
    archive = Archive(Home.default())
    if releases:
        if name is None or (reference := Reference.parse(name)) != Reference(reference.campaign):
            raise click.UsageError("--releases needs a CAMPAIGN.")
        _list_releases(archive, name, as_json=as_json)
        return
    if name is None:
        with _readable(archive.campaign, archive.campaign_ids(), as_json=as_json) as campaigns:
            _list_campaigns(archive, campaigns, as_json=as_json)
        return
    reference = Reference.parse(name.rstrip("/"))
    stored = archive.get(reference)
    if isinstance(stored, StoredRun):
        _list_versions(stored, as_json=as_json)
    elif reference.release:
        contents = Contents.of(archive, reference)
        terminal.tell(contents.findings)
        _list_runs([*contents.runs, *contents.withdrawn], as_json=as_json)
    else:
        read = partial(archive.run, stored.id)
        with _readable(read, archive.run_ids(stored.id), as_json=as_json) as runs:
            _list_runs(runs, as_json=as_json)


@contextmanager
def _readable(read: Callable[[str], T], ids: list[str], *, as_json: bool) -> Iterator[list[T]]:
    """What is damaged is refused after the table of the rest. JSON is whole, or is the refusal."""
    found: list[T] = []
    faults: list[Finding] = []
    for each in ids:
        try:
            found.append(read(each))
        except RefusalError as refusal:
            faults += refusal.findings
    if faults and (as_json or not found):
        raise RefusalError(*faults)
    yield found
    if faults:
        raise RefusalError(*faults)


def _list_campaigns(archive: Archive, stored: list[StoredCampaign], *, as_json: bool) -> None:
    if not stored and any(object_folders(archive.store.root)):
        message = f"It is missing or empty, though the archive is not. {REPAIR}"
        raise RefusalError(error("missing", message, file=str(archive.store.ledger.path)))
    campaigns = [
        {
            "id": campaign.id,
            "version": campaign.version,
            "visibility": campaign.description.visibility,
            "runs": len(archive.run_ids(campaign.id)),
            "title": campaign.description.title,
        }
        for campaign in stored
    ]
    if as_json:
        terminal.print_json(campaigns)
    elif campaigns:
        rows = [list(map(str, campaign.values())) for campaign in campaigns]
        headings = ["Campaign", "Version", "Visibility", "Runs", "Title"]
        terminal.print_table(headings, rows, [False, True, False, True])
    else:
        terminal.aside(f"There are no campaigns in {archive.home.archive}. See tankbook ingest -h.")


def _list_releases(archive: Archive, campaign: str, *, as_json: bool) -> None:
    releases = releases_of(archive.campaign(campaign))
    if as_json:
        terminal.print_json([release_json(archive, release) for release in releases])
    elif releases:
        headings = ["Release", "Date", "Runs", "DOI", "Remark"]
        terminal.print_table(headings, map(_release_row, releases), [False, False, True])
    else:
        terminal.aside(f"{campaign} has no releases. See tankbook release -h.")


def _release_row(release: Release) -> list[str]:
    record, gone = release.record, release.withdrawal
    remark = f"withdrawn: {gone.reason}" if gone else record.notes or ""
    date = f"{record.released_at:%Y-%m-%d}"
    return [str(release.reference), date, str(len(record.runs)), release.doi or "", remark]


def _list_runs(runs: list[StoredRun], *, as_json: bool) -> None:
    if as_json:
        terminal.print_json([_run_json(run) for run in runs])
        return
    conditions = list(dict.fromkeys(name for run in runs for name in run.manifest.facts.conditions))
    headings = [
        "Run",
        "Version",
        "Start",
        "Channels",
        "Samples",
        "Rate (Hz)",
        *conditions,
        "Remark",
    ]
    right = [False, True, False, True, True, True, *(True for _ in conditions)]
    terminal.print_table(headings, (_run_row(run, conditions) for run in runs), right)


def _run_json(run: StoredRun) -> dict[str, Any]:
    manifest = run.manifest
    return {
        "id": run.id,
        "version": run.version,
        **manifest.facts.model_dump(mode="json", exclude={"rate"}),
        **mandatory_metadata(manifest),
        "channels": [{"name": each.name, "units": each.units} for each in manifest.channels],
        "withdrawn": manifest.withdrawn,
    }


def _run_row(run: StoredRun, conditions: list[str]) -> list[str]:
    manifest, facts, timing = run.manifest, run.manifest.facts, run.manifest.axes[0].timing
    remarks = {"withdrawn": manifest.withdrawn, "excluded": facts.exclude}
    return [
        run.id,
        str(run.version),
        str(facts.start),
        str(len(manifest.channels)),
        f"{timing.samples:,}",
        f"{timing.rate:.6g}" if timing.rate else display.ABSENT,
        *(
            display.condition(facts.conditions[c]) if c in facts.conditions else ""
            for c in conditions
        ),
        "; ".join(f"{what}: {why}" for what, why in remarks.items() if why),
    ]


def _list_versions(stored: StoredVersion, *, as_json: bool) -> None:
    changes = [
        {"version": each.version, "when": each.when.isoformat(), "who": each.who, "why": each.why}
        for each in stored.history
    ]
    if as_json:
        terminal.print_json(changes)
    else:
        rows = [list(map(str, change.values())) for change in changes]
        terminal.print_table(["Version", "When", "Who", "Why"], rows, [True])
