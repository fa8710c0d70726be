"""References: ``campaign``, ``campaign/run``, either with ``@v2``, and ``campaign@1``."""

import re
from dataclasses import dataclass, replace
from typing import Self

from formats.findings import RefusalError, error
from formats.model import ID_PATTERN

URN = "urn:tankbook:"

_NUMBER = r"([1-9][0-9]{0,8})"
_REFERENCE = re.compile(rf"({ID_PATTERN})(?:(?:/({ID_PATTERN}))?(?:@v{_NUMBER})?|@{_NUMBER})")


class NotFoundError(RefusalError):
    """The archive holds no such campaign, run or version."""


@dataclass(frozen=True)
class Reference:
    campaign: str
    run: str | None = None
    version: int | None = None
    """None for the newest."""
    release: int | None = None
    """The number of a campaign's release; then there is neither run nor version."""

    @classmethod
    def parse(cls, text: str) -> Self:
        match = _REFERENCE.fullmatch(text)
        if not match:
            message = (
                f'"{text}" is not a reference. Write CAMPAIGN or CAMPAIGN/RUN, and add @v2 for a '
                "version. CAMPAIGN@1 is a release."
            )
            raise NotFoundError(error("bad-reference", message))
        campaign, run, *numbers = match.groups()
        return cls(campaign, run, *(int(number) if number else None for number in numbers))

    @classmethod
    def of_object(cls, object_id: str, version: int | None = None) -> Self:
        return replace(cls.parse(object_id.removeprefix(URN)), version=version)

    @property
    def name(self) -> str:
        """Without the version."""
        return f"{self.campaign}/{self.run}" if self.run else self.campaign

    @property
    def object_id(self) -> str:
        return URN + self.name

    def __str__(self) -> str:
        if self.release:
            return f"{self.name}@{self.release}"
        return f"{self.name}@v{self.version}" if self.version else self.name
