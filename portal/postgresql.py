"""PostgreSQL's text cannot hold a NUL, which an instrument's header or a script's JSON may.

The driver sends U+FFFD in its place, so that one such file cannot stop the index.
"""

import re
from typing import Any

from django.db.backends.signals import connection_created
from django.dispatch import receiver
from psycopg.abc import Buffer
from psycopg.types.json import Jsonb, JsonbDumper
from psycopg.types.string import StrDumperUnknown

_ESCAPED_NUL = re.compile(rb"(?<!\\)((?:\\\\)*)\\u0000")


class _Text(StrDumperUnknown):
    def dump(self, obj: str) -> Buffer | None:
        return super().dump(obj.replace("\0", "\ufffd"))


class _Json(JsonbDumper):
    def dump(self, obj: Any) -> Buffer | None:
        return _ESCAPED_NUL.sub(rb"\1\\ufffd", super().dump(obj) or b"")


@receiver(connection_created)
def _replace_nuls(connection: Any, **_: Any) -> None:
    connection.connection.adapters.register_dumper(str, _Text)
    connection.connection.adapters.register_dumper(Jsonb, _Json)
