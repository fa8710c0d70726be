"""``tankbook serve``."""

import click

from portal.startup import start


@click.command("serve")
@click.option("--host", default="127.0.0.1")
@click.option("--port", type=click.IntRange(0, 65535), default=8000)
def command(host: str, port: int) -> None:
    """Run the portal and its workers."""
    start()
    from portal.running import supervisor, web  # These need Django set up.

    listener = web.listen(host, port)
    click.echo(f"Tankbook is at http://{host}:{listener.getsockname()[1]}/")
    supervisor.supervise(listener)
