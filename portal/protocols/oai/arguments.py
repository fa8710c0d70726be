"""The arguments of a request, and the resumption tokens that stand for them."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

from django.core import signing
from django.http import QueryDict

from portal.protocols.oai.formats import FORMATS
from portal.protocols.oai.items import Item

TOKEN = "resumptionToken"

_OF_LISTS = ({"metadataPrefix"}, {"from", "until", "set", TOKEN})
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {TOKEN}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _OF_LISTS,
    "ListRecords": _OF_LISTS,
}
"""The required and the optional arguments of each."""
_DATESTAMP = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?")


class OaiError(Exception):
    """Its arguments are the protocol's code, and a message."""


def read_arguments(query: QueryDict) -> dict[str, str]:
    verb, *more = query.getlist("verb") or [""]
    if more or verb not in _VERBS:
        raise OaiError("badVerb", f"Give one verb of these: {', '.join(_VERBS)}.")
    (required, optional), given = _VERBS[verb], set(query) - {"verb"}
    is_whole = given == {TOKEN} if TOKEN in given else required <= given
    is_single = all(len(texts) == 1 and texts[0] for _, texts in query.lists())
    if not (is_whole and is_single and given <= required | optional):
        needed, allowed = (", ".join(sorted(names)) or "nothing" for names in (required, optional))
        message = f"{verb} needs {needed}, and may take {allowed}; each once, and a token alone."
        raise OaiError("badArgument", message)
    return {name: str(query[name]) for name in query}


def format_prefix(arguments: dict[str, str]) -> str:
    if arguments["metadataPrefix"] not in FORMATS:
        raise OaiError("cannotDisseminateFormat", f"The formats are {' and '.join(FORMATS)}.")
    return arguments["metadataPrefix"]


@dataclass(frozen=True)
class Harvest:
    """A list that was asked for, and how far it has been sent."""

    arguments: dict[str, str]
    after: tuple[str, int] = ("", 0)
    cursor: int = 0

    @classmethod
    def of(cls, arguments: dict[str, str]) -> Self:
        if TOKEN not in arguments:
            return cls(arguments)
        try:
            first, after, cursor = signing.Signer(salt=TOKEN).unsign_object(arguments[TOKEN])
        except signing.BadSignature:
            raise OaiError("badResumptionToken", "Start the list again.") from None
        return cls(first, tuple(after), cursor)

    def token_after(self, sent: list[Item]) -> str:
        state = [self.arguments, sent[-1].place, self.cursor + len(sent)]
        return signing.Signer(salt=TOKEN).sign_object(state)

    def select(self, items: list[Item]) -> list[Item]:
        """Both ends are included."""
        ends = [self.arguments.get(name) for name in ("from", "until")]
        start = _moment(ends[0] or "0001-01-01", "T00:00:00Z")
        end = _moment(ends[1] or "9999-12-31", "T23:59:59Z")
        if start > end or len({len(text) for text in ends if text}) > 1:
            raise OaiError("badArgument", "Give from before until, and both days or both times.")
        named = self.arguments.get("set")
        return [i for i in items if start <= i.datestamp <= end and named in (None, i.campaign)]


def _moment(text: str, time_of_a_day: str) -> datetime:
    try:
        if not (match := _DATESTAMP.fullmatch(text)):
            raise ValueError(text)
        return datetime.fromisoformat(text if match[1] else text + time_of_a_day).astimezone(UTC)
    except ValueError:
        message = "Write a datestamp as 2025-03-14 or 2025-03-14T09:30:00Z."
        raise OaiError("badArgument", message) from None
