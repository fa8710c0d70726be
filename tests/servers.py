"""Throw-away PostgreSQL and Redis servers on loopback. Where one is absent, the test skips."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0


def program(name):
    """Debian keeps these off an ordinary user's path."""
    folders = [*sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True), "/usr/sbin"]
    path = os.pathsep.join([*map(str, folders), os.environ["PATH"]])
    return shutil.which(name, path=path) or pytest.skip(f"{name} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command, folder, ready, **options):
    """Waits for `ready` in the server's own log, so that nobody else's port is taken for its."""
    log = folder / f"{Path(command[0]).name}.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            list(map(str, command)), cwd=folder, stdout=output, stderr=output, **options
        )
    with process:
        try:
            deadline = time.monotonic() + 60
            while ready not in log.read_text():
                assert process.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            yield process
        finally:
            process.send_signal(signal.SIGINT)  # To each of them, this means "stop now".


@contextmanager
def postgresql():
    """Gives the address of an empty database, for ``TANKBOOK_DATABASE_URL``."""
    pytest.importorskip("psycopg")
    initdb, postgres = program("initdb"), program("postgres")
    account = {"user": "nobody"} if IS_ROOT else {}  # It refuses to run as root.
    password, port = secrets.token_hex(16), free_port()
    with tempfile.TemporaryDirectory(prefix="tankbook-postgresql-") as name:
        folder = Path(name)
        (folder / "password").write_text(password)
        if account:
            for path in (folder, folder / "password"):
                shutil.chown(path, **account)
        create = [initdb, "data", "--username=tankbook", "--pwfile=password", "--no-sync"]
        create += ["--auth=scram-sha-256", "--encoding=UTF8", "--locale=C.UTF-8"]
        subprocess.run(create, cwd=folder, check=True, stdout=subprocess.DEVNULL, **account)
        serve = [postgres, "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", "", "-F"]
        with running(serve, folder, "ready to accept connections", **account):
            yield f"postgresql://tankbook:{password}@127.0.0.1:{port}/postgres"


@contextmanager
def redis():
    """Gives an address for ``TANKBOOK_REDIS_URL``."""
    pytest.importorskip("redis")
    password, port = secrets.token_hex(16), free_port()
    serve = [program("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""]
    with (
        tempfile.TemporaryDirectory(prefix="tankbook-redis-") as name,
        running([*serve, "--requirepass", password], Path(name), "Ready to accept"),
    ):
        yield f"redis://:{password}@127.0.0.1:{port}/0"
