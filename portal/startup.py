"""Bringing Django up. The rest of `portal` can be imported only after `start`."""

import os
from pathlib import Path

import django
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from formats.findings import RefusalError, error


def set_up() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    if not apps.ready:
        django.setup()


def start() -> None:
    """Set Django up, and create or upgrade the database."""
    set_up()
    if not settings.TANKBOOK.database_url:
        _create_closed(settings.DATABASES["default"]["NAME"])
    try:
        with FileLock(settings.HOME.path / "migration.lock"):
            executor = MigrationExecutor(connection)
            if executor.migration_plan(executor.loader.graph.leaf_nodes()):
                call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    except Error as fault:
        message = (
            f"The portal's database cannot be used ({str(fault).strip()}). Check "
            "TANKBOOK_DATABASE_URL, or the free space and permissions in TANKBOOK_HOME."
        )
        raise RefusalError(error("no-database", message)) from fault


def _create_closed(path: Path) -> None:
    """The database holds sessions, and the home may be a folder that others can read."""
    if not path.exists():
        path.touch(mode=0o600)
