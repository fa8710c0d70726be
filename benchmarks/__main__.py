"""``python -m benchmarks [--quick] [CASE]...``, which ``make bench`` runs."""

import importlib
import os
import tempfile
import traceback
from pathlib import Path

import click

from benchmarks.bench import QUICK_DIVISOR, Bench
from benchmarks.measuring import timed
from benchmarks.table import Figure, Row, markdown

TARGETS = (
    *("ingest", "waves", "fits", "budgets", "verify"),
    *("download", "exploring", "search", "growth", "report", "start-up"),
)
EXTRAS = ("dialects", "long-record", "fields", "upload", "bag", "sizing")
GROUPS = {"targets": TARGETS, "extras": EXTRAS}


def measure(name: str, *, is_quick: bool) -> list[Row | Figure]:
    case = importlib.import_module(f"benchmarks.cases.{name.replace('-', '_')}")
    with tempfile.TemporaryDirectory(prefix="tankbook-bench-") as folder:
        bench = Bench(Path(folder), is_quick)
        os.environ["TANKBOOK_HOME"] = str(bench.home)
        cost = timed(list, case.run(bench))
    click.echo(f"{name}: {cost.seconds:.0f} s", err=True)
    return cost.answer


def leave_the_real_site_alone() -> None:
    """A site's settings would lead the cases to its database, queue and replicas."""
    for name in list(os.environ):
        if name.startswith("TANKBOOK_") and name not in ("TANKBOOK_TEST_DATA", "TANKBOOK_PEERS"):
            del os.environ[name]
    os.environ["no_proxy"] = "127.0.0.1"


@click.command()
@click.argument("names", nargs=-1, type=click.Choice([*GROUPS, *TARGETS, *EXTRAS]))
@click.option("--quick", is_flag=True, help=f"One round, at 1/{QUICK_DIVISOR} of the sizes.")
def main(names: tuple[str, ...], quick: bool) -> None:
    """Run cases beside their baselines, by default the targets, and print a Markdown table.

    It exits 1 if a case fails or its answers differ. A missed target shows in the table.
    """
    leave_the_real_site_alone()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    found, failed = list[Row | Figure](), []
    for name in (case for each in names or TARGETS for case in GROUPS.get(each, [each])):
        try:
            found += measure(name, is_quick=quick)
        except Exception:  # noqa: BLE001  One case must not lose the others' results.
            traceback.print_exc()
            failed.append(name)
    click.echo(markdown(found))
    if quick:
        click.echo("\nThese sizes only try the cases. The targets are for the full ones.")
    if failed:
        raise click.ClickException(f"Not measured: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
