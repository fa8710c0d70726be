"""The parameters that many analyses share.

A parameter is a bool, int, float, str or Literal, optional or not, or a tuple of them.
"""

from typing import Annotated

from pydantic import AfterValidator, Field

from formats.model import Model


def _is_a_probability(level: float) -> float:
    if not 0.5 <= level < 1:
        raise ValueError(f"{level:g} is not a confidence level. Write 95 % as 0.95.")
    return level


Confidence = Annotated[float, AfterValidator(_is_a_probability)]
TargetPercent = Annotated[float, Field(ge=1e-4, lt=100)]


class WindowParameters(Model):
    window: tuple[float, float] | None = None
    """Start and end in seconds, both included; by default the run's own window."""


class ChannelParameters(WindowParameters):
    channel: str | None = None
    """The channel's original or cleaned name; optional where there is only one."""
