"""``tankbook release``."""

import click

from archive.archive import Archive
from archive.authorship import Authorship, local_user
from archive.home import Home
from archive.references import Reference
from archive.releases.changes import changes_in, unreleased_changes
from archive.releases.citations import Citation, configured_site
from archive.releases.dois import is_public, register_dois
from archive.releases.making import Released, make_release, obstacles
from archive.releases.records import find_release
from archive.releases.registry import Registry
from formats.english import counted
from formats.findings import Finding, RefusalError, note, refuse_errors
from tankbook import terminal
from tankbook.flags import json_flag
from tankbook.releasing import release_json


@click.command("release")
@click.argument("name", metavar="CAMPAIGN")
@click.option("--notes", metavar="TEXT", help="What is new; the release keeps and shows it.")
@click.option("--dry-run", is_flag=True, help="Only say what has changed since the last release.")
@json_flag
def command(name: str, notes: str | None, dry_run: bool, as_json: bool) -> None:
    """Freeze a campaign and the newest version of each run, as CAMPAIGN@1, CAMPAIGN@2, …

    A release never changes, and is no more visible than its campaign. If nothing has changed since
    the last one, nothing is stored. DOIs that are still lacking are registered, if DataCite is
    configured and the campaign is public.
    """
    reference = Reference.parse(name)
    if reference != Reference(reference.campaign):
        raise click.UsageError("Name a CAMPAIGN, with no run, version or release.")
    archive, registry = Archive(Home.default()), Registry.configured()
    if dry_run:
        _preview(archive, name, as_json=as_json)
        return
    with terminal.progress("Checking") as progress:
        released = make_release(archive, name, Authorship(local_user(), notes), progress)
    findings = _register(archive, name, registry)
    _show(archive, released, findings, as_json=as_json)
    if any(finding.severity == "error" for finding in findings):
        raise click.exceptions.Exit(1)


def _preview(archive: Archive, campaign: str, *, as_json: bool) -> None:
    refuse_errors(obstacles(archive, archive.campaign(campaign)))
    changes = unreleased_changes(archive, campaign)
    if as_json:
        terminal.print_json({"changes": changes.model_dump(mode="json")})
    else:
        terminal.say("\n".join(changes.sentences()))


def _register(archive: Archive, campaign: str, registry: Registry | None) -> list[Finding]:
    """The release stands whatever DataCite says."""
    if registry:
        try:
            register_dois(archive, campaign, registry, Authorship(local_user()))
        except RefusalError as refusal:
            return list(refusal.findings)
    description = archive.campaign(campaign).description
    if is_public(description):
        return []
    later = " No DOI is registered until it is public." if registry else ""
    message = f"The campaign is {description.visibility}, and so are its releases.{later}"
    return [note("not-public", message)]


def _show(archive: Archive, released: Released, findings: list[Finding], *, as_json: bool) -> None:
    record = released.release.record
    release = find_release(archive.campaign(record.campaign), record.number)
    terminal.tell(findings)
    if as_json:
        told = {"new": released.is_new, "findings": [each.model_dump() for each in findings]}
        terminal.print_json(release_json(archive, release) | told)
        return
    if released.is_new:
        runs = counted(len(record.runs), "run")
        terminal.say(f"Released {release.reference}, with {runs}.", bold=True)
        terminal.say("\n".join(changes_in(archive, release).sentences()))
    else:
        terminal.say(f"Nothing has changed since {release.reference}.", bold=True)
    terminal.say(f"Cite it as: {Citation.of(archive, release, configured_site()).text()}")
