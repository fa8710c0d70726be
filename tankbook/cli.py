"""The ``tankbook`` command. A subcommand's module is imported only when it is called."""

import atexit
import gc
import importlib
import sys
from typing import Any

import click

COMMANDS = {
    "demo": "Build a synthetic archive and its report, and serve it.",
    "serve": "Run the portal and its worker.",
    "worker": "Run the portal's jobs.",
    "user": "Create and manage the portal's accounts.",
    "plan": "Turn factors and levels into a run log to fill in.",
    "init": "Draft campaign.yaml and runs.csv from a folder's files.",
    "inspect": "Show how a file would be read.",
    "ingest": "Store a folder, or files, in the archive.",
    "list": "List the campaigns, or the runs of one.",
    "export": "Write a run, or a campaign's results, to a file.",
    "release": "Freeze a campaign as a numbered, citable release.",
    "cite": "Print the citation of a release.",
    "withdraw": "Withdraw a run or a release, leaving a tombstone.",
    "analyze": "Compute statistics of runs, files or a campaign.",
    "report": "Write a report.",
    "reproduce": "Recompute the numbers in a report.",
    "verify": "Check every file in the archive against its checksum.",
    "replicate": "Keep verified copies of the archive in other places.",
    "backup": "Copy the archive, accounts and grants, while the site runs.",
    "restore": "Bring a site back from a backup or a replica.",
    "reindex": "Rebuild the portal's index from the archive.",
}
"""Each is the ``command`` of the module of its name in `tankbook.commands`."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return importlib.import_module(f"tankbook.commands.{cmd_name}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        from formats.findings import RefusalError  # Imported late, so that --help is quick.
        from tankbook import terminal

        try:
            return super().invoke(ctx)
        except RefusalError as refusal:
            terminal.refused(refusal, as_json=ctx.meta.get("json", False))
        except BrokenPipeError:
            raise
        except OSError as fault:
            terminal.failed(fault)
        raise click.exceptions.Exit(1)


@click.group("tankbook", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="tankbook")
def tankbook() -> None:
    """The archive and reporting portal of a towing tank or wave basin.

    The archive lies in the folder that TANKBOOK_HOME names; by default, in your data folder.
    """


def _import_for_good(names: list[str]) -> None:
    """Modules are never garbage, and searching them for it takes a fifth of the start-up."""
    gc.disable()
    for name in COMMANDS.keys() & names:
        importlib.import_module(f"tankbook.commands.{name}")
    gc.freeze()
    gc.enable()


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # A legacy console has no Greek letters.
    _import_for_good(sys.argv[1:2])
    atexit.register(gc.freeze)  # What is left at the end need not be searched for garbage.
    tankbook()
