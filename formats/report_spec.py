"""The ``report`` key of a campaign: what its author adds to what the archive knows."""

from typing import Any

from pydantic import Field

from formats.model import Model


class ReportSpec(Model):
    introduction: str | None = None
    """Background to the client's requirements, in Markdown."""
    analyses: tuple[dict[str, Any], ...] = Field(default_factory=tuple)
    """Analyses to print: each has ``analysis``, usually ``run``, and its parameters."""

    def files(self) -> tuple[str, ...]:
        """The files of the deposit that the report needs, such as a logo."""
        return ()
