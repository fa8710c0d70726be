"""Findings for someone at a page, who has fields to fill in and no command line."""

import re
from collections.abc import Iterable

from formats.findings import Finding

_REPLACE = "pass --replace --reason TEXT"
_COMMAND_LINE = re.compile(r"(?<![\w-])--[a-z]|\btankbook [a-z]")


def for_page(findings: Iterable[Finding]) -> list[Finding]:
    return [each.model_copy(update={"message": _reworded(each.message)}) for each in findings]


def _reworded(message: str) -> str:
    message = message.replace(_REPLACE, "tick Replace and give a reason")
    sentences = re.split(r"(?<=[.?]) (?=[A-Z])", message)
    return " ".join(each for each in sentences if not _COMMAND_LINE.search(each)) or message
