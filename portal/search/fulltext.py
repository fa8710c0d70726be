"""Words, in the database's own full-text index: FTS5 in SQLite, and a tsvector in PostgreSQL.

Text is cut into words here, so that both find the same whatever their locale.
"""

import re
import unicodedata
from dataclasses import dataclass

from django.db import connection
from django.db.models import Model
from django.db.models.expressions import RawSQL

_LONGEST_WORD = 60
_MOST_WORDS = 8000
"""A tsvector holds a megabyte at most."""


@dataclass(frozen=True)
class Dialect:
    """In its statements, ``{table}`` has the primary key ``{key}`` and a column ``words``."""

    create: tuple[str, ...]
    select: str
    prefix: str


_ADD = "INSERT INTO {table}_text (rowid, words) VALUES (new.{key}, new.words);"
_DROP = "DELETE FROM {table}_text WHERE rowid = old.{key};"
_VECTOR = "array_to_tsvector(string_to_array(words, ' '))"

DIALECTS = {
    "sqlite": Dialect(
        create=(
            "CREATE VIRTUAL TABLE {table}_text USING fts5(words, tokenize=ascii, detail=none)",
            f"CREATE TRIGGER {{table}}_added AFTER INSERT ON {{table}} BEGIN {_ADD} END",
            f"CREATE TRIGGER {{table}}_dropped AFTER DELETE ON {{table}} BEGIN {_DROP} END",
            "CREATE TRIGGER {table}_changed AFTER UPDATE OF words ON {table} "
            f"WHEN old.words != new.words BEGIN {_DROP} {_ADD} END",
        ),
        select="SELECT rowid FROM {table}_text WHERE {table}_text MATCH %s",
        prefix='"{}"*',
    ),
    "postgresql": Dialect(
        create=(f"CREATE INDEX {{table}}_text ON {{table}} USING gin ({_VECTOR})",),
        select=f"SELECT {{key}} FROM {{table}} WHERE {_VECTOR} @@ %s::tsquery",
        prefix="'{}':*",
    ),
}


def words_of(text: str) -> list[str]:
    """Letters and digits only, without case or accents."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return [word[:_LONGEST_WORD] for word in re.findall(r"[^\W_]+", bare)]


def document(*texts: str | None) -> str:
    """For a ``words`` column."""
    distinct = dict.fromkeys(words_of(" ".join(filter(None, texts))))
    return " ".join(list(distinct)[:_MOST_WORDS])


def holding(model: type[Model], word: str) -> RawSQL:
    """The keys of the rows with a word that begins with `word`, or with its singular."""
    dialect, table = DIALECTS[connection.vendor], model._meta
    stem = word.removesuffix("s") if len(word) > 4 else word
    select = dialect.select.format(table=table.db_table, key=table.pk.column)
    return RawSQL(select, [dialect.prefix.format(stem)])


def is_held(model: type[Model], word: str) -> bool:
    keys = holding(model, word)
    with connection.cursor() as cursor:
        cursor.execute(f"{keys.sql} LIMIT 1", keys.params)
        return cursor.fetchone() is not None
