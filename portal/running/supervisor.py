"""Keeping the site's processes running until the operator stops them."""

import importlib
import logging
import signal
import socket
import time
from contextlib import ExitStack, suppress

from portal import index, storage
from portal.running.children import Child
from portal.running.web import serve_web
from portal.running.workers import run_workers
from reporting import catalogue

logger = logging.getLogger(__name__)

_PATIENCE = 5
_PAUSE = 1


def prepare() -> None:
    """Do once what each process would otherwise do while its first visitor waits."""
    importlib.import_module("portal.urls")
    catalogue.analyses()
    storage.archive().campaign_ids()  # This reads the ledger, which every fork then inherits.
    index.catch_up()


def supervise(listener: socket.socket | None, *, workers: bool = True) -> None:
    """Serve on `listener` and run jobs, until Ctrl-C or SIGTERM."""
    children = (
        {"The web server": Child(serve_web, listener, patience=_PATIENCE)} if listener else {}
    )
    if workers:
        children["The job runner"] = Child(run_workers, patience=_PATIENCE)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as running:
        for child in children.values():
            running.enter_context(child)
        while True:
            time.sleep(_PAUSE)
            for name, child in children.items():
                if child.has_ended():
                    logger.error("%s stopped, and is being started again.", name)
                    child.stop()
                    child.start()
