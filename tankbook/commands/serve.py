"""``tankbook serve``."""

import os
import socket

import click

from portal.environment import Environment
from portal.startup import start
from tankbook import terminal

LOOPBACK = "127.0.0.1"
PORT = 8000

_LOCAL = (LOOPBACK, "::1", "localhost")
_EVERY_INTERFACE = ("0.0.0.0", "::", "")


@click.command("serve")
@click.option("--host", default=LOOPBACK, show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=PORT,
    show_default=True,
    help="The port; 0 takes a free one.",
)
@click.option("--no-workers", is_flag=True, help="Leave the jobs to tankbook worker.")
def command(host: str, port: int, no_workers: bool) -> None:
    """Run the portal, and the workers that do its jobs, until it is stopped.

    It creates or upgrades the database first. While there is no administrator, it prints a link
    that creates one.
    """
    environment = Environment.read()
    if host not in _LOCAL and not environment.is_production:
        _open_to_the_network(environment)
    start()
    from portal.accounts.invitations import invite_first_administrator  # These need Django set up.
    from portal.running import supervisor, web

    with web.listen(host, port) as listener:
        supervisor.prepare()
        local = _address(host, listener.getsockname()[1])
        site = environment.url or local
        terminal.say(f"Tankbook is at {site}/" + (f" (listening on {local})" * (site != local)))
        if path := invite_first_administrator():
            terminal.say(f"Create the first administrator here. It works once:\n  {site}{path}")
        terminal.say("Stop it with Ctrl-C.")
        supervisor.supervise(listener, workers=not no_workers)


def _open_to_the_network(environment: Environment) -> None:
    """With no name given, colleagues may reach the machine by any of its names."""
    if not (environment.url or environment.allowed_hosts):
        os.environ["TANKBOOK_ALLOWED_HOSTS"] = "*"
    terminal.aside(
        "warning: Passwords and data will cross the network unencrypted. Outside a trusted "
        "network, put a proxy with TLS in front, and set TANKBOOK_URL to its https address."
    )


def _address(host: str, port: int) -> str:
    name = socket.gethostname() if host in _EVERY_INTERFACE else host
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"
