"""One run's frames in metres a second, and what was set for it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from formats import units
from formats.facts import UNKNOWN, RunFacts
from formats.fields.field import Field
from formats.fields.plane import PIXEL
from formats.fields.settling import SCALING_REMEDY
from formats.findings import RefusalError, error
from formats.selection import select
from reporting.fields.parameters import FieldParameters
from reporting.series import Series
from reporting.targets import RunTarget
from tankstats.description import describe
from tankstats.fields.frames import Frames

SPEED_UNITS = "m s-1"
_SPEED_CONDITIONS = ("speed", "carriage_speed", "tow_speed")


@dataclass(frozen=True)
class FieldRun:
    target: RunTarget
    field: Field
    """Within the window."""
    valid: Series
    """Each frame's count of valid vectors, which has the frames' times."""
    parameters: FieldParameters

    @classmethod
    def of(cls, target: RunTarget, parameters: FieldParameters) -> Self:
        whole = target.recording
        if whole.field is None:
            message = "This is a time series, not a flow field. Name a run of PIV vector maps."
            raise RefusalError(error("wrong-target", message, file=target.label))
        if whole.field.plane.velocity_units == PIXEL:
            raise RefusalError(error("no-scale", SCALING_REMEDY, file=target.label))
        part = select(whole, [whole.channels[0].name], parameters.window or target.facts.window)
        assert part.field is not None
        return cls(target, part.field, Series(part.axes[0], part.channels[0]), parameters)

    @property
    def has_units(self) -> bool:
        return self.field.plane.velocity_units not in (None, UNKNOWN)

    def frames(self) -> Frames:
        """As yet unfiltered, and with no phases."""
        plane, factor = self.field.plane, self.parameters.scale_factor
        if self.has_units:
            factor *= self.converted(1.0, plane.velocity_units, SPEED_UNITS, "The velocities")
        shape = (len(plane.components), *plane.shape)
        return Frames(self.field.valid, shape, np.zeros(self.field.frames)).scaled(factor)

    @property
    def speed(self) -> float | None:
        """Of the carriage, in m/s."""
        if name := self.parameters.speed_channel:
            series = self.target.series(name, self.parameters.window)
            mean = abs(describe(series.values).mean)
            return self.converted(mean, series.units, SPEED_UNITS, f"Channel {series.name}")
        if self.parameters.speed is not None:
            return self.parameters.speed
        stated = (self.condition(name, SPEED_UNITS) for name in _SPEED_CONDITIONS)
        return next((abs(each) for each in stated if each is not None), None)

    def required_speed(self, purpose: str) -> float:
        if not self.has_units:
            raise self.refusal(f"{purpose} needs the velocities' unit. Pass --units u=UNIT.")
        if not (speed := self.speed):
            raise self.refusal(
                f"{purpose} needs a carriage speed above zero. Pass --speed or --speed-channel, "
                "or give the run the condition speed."
            )
        return speed

    def condition(self, name: str, unit: str) -> float | None:
        """A condition with no unit is taken to be in `unit`."""
        found = self.target.facts.conditions.get(name)
        if found is None or isinstance(found.value, str):
            return None
        return self.converted(found.value, found.units or unit, unit, f"The condition {name}")

    def converted(self, value: float, given: str | None, wanted: str, what: str) -> float:
        try:
            return units.convert(value, given or UNKNOWN, wanted)
        except units.UnitError as fault:
            raise self.refusal(f"{what} must be in {units.display(wanted)}. {fault}") from None

    def refusal(self, message: str) -> RefusalError:
        return RefusalError(error("no-answer", message, file=self.target.label))


def is_uniform(facts: RunFacts) -> bool:
    """Whether the run's process, or one of its conditions, says that there was no model."""
    words = [facts.process, *(each.value for each in facts.conditions.values())]
    return any(str(word).lower().startswith("uniform") for word in words)
