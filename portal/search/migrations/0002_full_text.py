from typing import Any

from django.db import migrations

from portal.search.fulltext import DIALECTS


def create(apps: Any, editor: Any) -> None:
    """SQLite drops these triggers whenever a migration rebuilds their table."""
    for name in ("Batch", "Listing"):
        table = apps.get_model("search", name)._meta
        for statement in DIALECTS[editor.connection.vendor].create:
            editor.execute(statement.format(table=table.db_table, key=table.pk.column))


class Migration(migrations.Migration):
    dependencies = [("search", "0001_initial")]

    operations = [migrations.RunPython(create)]
