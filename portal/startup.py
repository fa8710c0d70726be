"""Bringing Django up. The rest of `portal` can be imported only after `start`."""

import importlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from archive.home import Home
from archive.ocfl.root_format import require_known_root
from archive.releases.registry import Registry
from formats.findings import RefusalError, error


def set_up() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    if not apps.ready:
        django.setup()
        if settings.TANKBOOK.database_url:
            importlib.import_module("portal.postgresql")  # It needs the driver.


def prepare() -> None:
    """All that `start` does before it migrates. A home of a newer format is left untouched."""
    require_known_root(Home.default().archive)
    set_up()
    Registry.configured()  # Settings that are half made are refused now, not at the first release.
    if not settings.TANKBOOK.database_url:
        _create_closed(settings.DATABASES["default"]["NAME"])


def start() -> None:
    """Set Django up, and create or upgrade the database."""
    prepare()
    with refusing_database_faults(), FileLock(settings.HOME.path / "migration.lock"):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


@contextmanager
def refusing_database_faults() -> Iterator[None]:
    try:
        yield
    except Error as fault:
        remedy = "Check TANKBOOK_DATABASE_URL, or the free space and permissions in TANKBOOK_HOME."
        if is_damaged_sqlite(fault.__cause__):
            remedy = (
                f"Stop the portal, and move {settings.DATABASES['default']['NAME']}* away. Then "
                "run tankbook restore, or with no backup, tankbook reindex."
            )
        message = f"The portal's database cannot be used ({str(fault).strip()}). {remedy}"
        raise RefusalError(error("no-database", message)) from fault


def is_damaged_sqlite(fault: BaseException | None) -> bool:
    return getattr(fault, "sqlite_errorname", "") in ("SQLITE_NOTADB", "SQLITE_CORRUPT")


def _create_closed(path: Path) -> None:
    """The database holds sessions, and the home may be a folder that others can read."""
    if not path.exists():
        path.touch(mode=0o600)
