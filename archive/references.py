"""How campaigns and runs are named: ``campaign``, ``campaign/run``, either with ``@v2``."""

import re
from dataclasses import dataclass, replace
from typing import Self

from formats.findings import RefusalError, error
from formats.model import ID_PATTERN

URN = "urn:tankbook:"

_REFERENCE = re.compile(rf"({ID_PATTERN})(?:/({ID_PATTERN}))?(?:@v([1-9][0-9]{{0,8}}))?")


class NotFoundError(RefusalError):
    """The archive holds no such campaign, run or version."""


@dataclass(frozen=True)
class Reference:
    campaign: str
    run: str | None = None
    version: int | None = None
    """None for the newest."""

    @classmethod
    def parse(cls, text: str) -> Self:
        match = _REFERENCE.fullmatch(text)
        if not match:
            message = (
                f'"{text}" is not a reference. Write CAMPAIGN or CAMPAIGN/RUN, and add @v2 for a '
                "version."
            )
            raise NotFoundError(error("bad-reference", message))
        campaign, run, version = match.groups()
        return cls(campaign, run, int(version) if version else None)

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
        return f"{self.name}@v{self.version}" if self.version else self.name
