"""What an instrument's header states about a run. A statement that is unusable is only a doubt."""

from collections.abc import Mapping
from typing import Any

from formats.facts import RunFacts
from formats.findings import Finding, RefusalError, warning
from formats.validation import validate


def header_facts(stated: Mapping[str, Any]) -> tuple[RunFacts, tuple[Finding, ...]]:
    """The valid facts among `stated`, and a warning for each of the others."""
    valid, doubts = {}, []
    for key, value in stated.items():
        try:
            validate(RunFacts, {key: value or None})
        except RefusalError as refusal:
            message = f"The file's {key} was not used. {refusal.findings[0].message}"
            doubts.append(warning("bad-header", message, setting=key))
        else:
            valid[key] = value or None
    return validate(RunFacts, valid), tuple(doubts)
