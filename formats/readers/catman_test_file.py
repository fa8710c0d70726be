"""The ``.TST`` file that catman writes beside its data: the zone, the operator and the job."""

import re
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

from formats.readers.beside import small_text

TITLE = "CATMAN TEST FILE"

_OFFSET = re.compile(r"\((?:UTC|GMT) ?(?:([+-])(\d\d?)(?:[:.,](\d\d))?)?\)")
_OPERATOR = ("Operator", "Bearbeiter", "Opérateur", "Tester")
_KEPT = ("Job name", "DAQ project", "Department", "Abteilung", "Comment", "Kommentar", "Time zone")


def stated_facts(path: Path, start: datetime | None, encoding: str | None) -> dict[str, Any]:
    """What `path` states, and `start` in its zone."""
    pairs = (line.partition("=") for line in small_text(path, encoding).splitlines())
    entries = {key.strip(): value.strip() for key, _, value in pairs if value.strip()}
    if start and (found := _OFFSET.search(entries.get("Time zone", ""))):
        offset = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
        start = start.replace(tzinfo=timezone(-offset if found[1] == "-" else offset))
    versions = (
        f"{key.removesuffix(' version')} {value}"
        for key, value in entries.items()
        if key.startswith("catman") and key.endswith(" version")
    )
    return {
        "start": start,
        "operator": next(filter(None, map(entries.get, _OPERATOR)), None),
        "software": next(versions, "catman"),
        "meta": {key: entries[key] for key in _KEPT if key in entries},
    }
