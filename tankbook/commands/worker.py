"""``tankbook worker``."""

import click

from portal.startup import start
from tankbook import terminal


@click.command("worker")
def command() -> None:
    """Run the portal's jobs, until it is stopped.

    tankbook serve has workers of its own. This adds more, here or on another machine that has
    the same archive, database and queue.
    """
    start()
    from portal.running import supervisor  # It needs Django set up.

    supervisor.prepare()
    terminal.say("Waiting for jobs. Stop it with Ctrl-C.")
    supervisor.supervise(None)
