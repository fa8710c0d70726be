"""Huey's consumer, with its worker processes."""

import os

from django.conf import settings
from django.db import connections

from portal.jobs import chores
from portal.jobs.broker import huey


def run_workers() -> None:
    chores.heal.call_local()
    connections.close_all()
    huey.create_consumer(
        workers=settings.TANKBOOK.workers,
        worker_type="process" if hasattr(os, "fork") else "thread",
        initial_delay=0.05,
        max_delay=0.25,
        health_check_interval=1,
    ).run()
