"""What the archive cannot rebuild, as JSON lines that any database and any later Tankbook loads.

The first line names the migrations that the rows were written under, and each other is a row.
"""

import json
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from formats.findings import RefusalError, error
from portal.startup import prepare, refusing_database_faults

_TRAIL = "portal.AuditEntry"

KEPT = (
    "portal.User",
    "portal.ApiToken",
    "portal.Invitation",
    "portal.Grant",
    "portal.SecretLink",
    _TRAIL,
    "releases.DownloadCount",
)
"""Each after those that it refers to. The rest is an index, or is of no use after a restore."""


def dump() -> Iterator[bytes]:
    """The rows as they stood at one moment. Nobody else has to wait."""
    labels = {name.partition(".")[0] for name in KEPT}
    leaves = MigrationExecutor(connection).loader.graph.leaf_nodes()
    yield _line({"migrations": [leaf for leaf in leaves if leaf[0] in labels]})
    with refusing_database_faults(), _snapshot():
        for name in KEPT:
            for row in apps.get_model(name).objects.order_by("pk").values().iterator():
                yield _line({"model": name, "fields": row})


def continues(earlier: Iterable[bytes]) -> bool:
    """Whether this is a later state of the database that was dumped: its audit trail only grows."""
    entries = (row["fields"] for row in map(json.loads, earlier) if row.get("model") == _TRAIL)
    trail = apps.get_model(_TRAIL).objects
    with refusing_database_faults():
        last = deque(entries, maxlen=1)
        return all(trail.filter(pk=each["id"], when=each["when"]).exists() for each in last)


def load(lines: Iterable[bytes]) -> bool:
    """All the rows or none. False if the database has accounts, and so was left alone."""
    prepare()
    rows = map(json.loads, lines)
    with refusing_database_faults():
        if _has_accounts():
            return False
        then = _migrate_to(next(rows)["migrations"])
        models = {each._meta.label: each for each in then.get_models()}
        kept = [models[name] for name in KEPT if name in models]
        with transaction.atomic(), connection.cursor() as cursor:
            for model in reversed(kept):  # A site that was started once has an invitation.
                model._base_manager.all().delete()
            for row in rows:
                _insert(models[row["model"]], row["fields"])
            for statement in connection.ops.sequence_reset_sql(no_style(), kept):
                cursor.execute(statement)
    return True


def _line(content: dict[str, Any]) -> bytes:
    return json.dumps(content, default=str).encode() + b"\n"


def _has_accounts() -> bool:
    users = apps.get_model("portal.User")
    is_created = users._meta.db_table in connection.introspection.table_names()
    return is_created and users.objects.exists()


def _migrate_to(names: list[list[str]]) -> Any:
    """Returns the models as they were then. The next start migrates their rows onward."""
    executor, targets = MigrationExecutor(connection), [(app, name) for app, name in names]
    if not all(target in executor.loader.graph for target in targets):
        message = "The backup's database is from a newer Tankbook. Upgrade Tankbook."
        raise RefusalError(error("newer-format", message))
    executor.migrate(targets)
    return executor.loader.project_state(targets).apps


def _insert(model: Any, fields: dict[str, Any]) -> None:
    """Raw, so that no time of creation is set anew."""
    values = {name: model._meta.get_field(name).to_python(each) for name, each in fields.items()}
    model(**values).save_base(raw=True, force_insert=True)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Django's own transaction would take SQLite's write lock."""
    isolation = "DEFERRED" if connection.vendor == "sqlite" else "ISOLATION LEVEL REPEATABLE READ"
    with connection.cursor() as cursor:
        cursor.execute(f"BEGIN {isolation}")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
