"""The web server: gunicorn, or where that is absent, Python's own with threads."""

import importlib
import logging
import socket
from importlib.util import find_spec
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler

from formats.findings import RefusalError, error

_THREADS = 8
"""So that slow downloads hold up nobody. NetCDF and drawing each have a lock of their own."""


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as fault:
        reason = (fault.strerror or str(fault)).partition(" (while")[0]
        message = f"Cannot listen on {host}, port {port}: {reason}. Change --host or --port."
        raise RefusalError(error("cannot-listen", message)) from None


def serve_web(listener: socket.socket) -> None:
    if find_spec("gunicorn"):
        importlib.import_module("portal.running.gunicorn").run(listener, WSGIHandler(), _options())
    else:
        _serve_with_threads(listener)


def _options() -> dict[str, Any]:
    return {
        "workers": settings.TANKBOOK.web_processes,
        "worker_class": "gthread",
        "threads": _THREADS,
        "timeout": 120,
        "graceful_timeout": 3,
        "limit_request_line": 8190,
        "loglevel": "warning",
        "control_socket_disable": True,
    }


def _serve_with_threads(listener: socket.socket) -> None:
    logging.getLogger("django.server").setLevel(logging.ERROR)  # A path may hold a secret.
    address = listener.getsockname()[:2]
    with ThreadedWSGIServer(address, WSGIRequestHandler, bind_and_activate=False) as server:
        server.socket.close()
        server.socket = listener
        server.server_name, server.server_port = address
        server.setup_environ()
        server.set_app(WSGIHandler())
        server.serve_forever()
