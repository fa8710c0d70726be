"""The parameters that every analysis of a flow field has."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from reporting.parameters import WindowParameters
from tankstats.fields.filters import Filters

RangeFilter = Annotated[float, Field(ge=0, le=100)]


class FieldParameters(WindowParameters):
    max_speed: PositiveFloat | None = None
    """Drop vectors that are faster than this, in m/s."""
    range_filter: RangeFilter = 0
    """Drop vectors this many standard deviations from their node's mean, in stages; 0 for none."""
    median_filter: Literal["space", "time", "both"] | None = None
    """Drop vectors that stand out from their neighbours in the frame, in time, or in both."""
    median_threshold: PositiveFloat = 3
    """How many times the neighbours' own scatter a vector may lie from their median."""
    min_valid: PositiveInt | None = None
    """Leave a node blank with fewer valid vectors than this; by default a tenth of the frames."""
    scale_factor: Annotated[float, Field(ge=0.1, le=10)] = 1
    """Multiplies every velocity; field-uncertainty finds it from uniform flow."""
    speed: NonNegativeFloat | None = None
    """The carriage speed in m/s; by default each run's condition speed, carriage_speed or
    tow_speed."""
    speed_channel: str | None = None
    """A channel whose mean is each run's carriage speed."""
    nondimensional: bool = False
    """Divide each run's velocities by its carriage speed."""
    reference_length: PositiveFloat | None = None
    """Divide the coordinates by this length, in metres."""

    def filters(self) -> Filters:
        return Filters(self.max_speed, self.range_filter, self.median_filter, self.median_threshold)

    def treatment(self) -> str:
        """What was done to the vectors, in a sentence for a caption."""
        where = "space and time" if self.median_filter == "both" else self.median_filter
        steps = [
            self.max_speed and f"a speed limit of {self.max_speed:g} m/s",
            self.range_filter and f"a range of {self.range_filter:g} standard deviations",
            self.median_filter and f"a median test in {where} at {self.median_threshold:g}",
        ]
        filters = "; ".join(step for step in steps if isinstance(step, str)) or "none"
        scaled = f" Velocities are scaled by {self.scale_factor:g}." * (self.scale_factor != 1)
        return f"Filters: {filters}.{scaled}"


class PointParameters(FieldParameters):
    point: tuple[float, float] | None = None
    """Also show the node nearest to these two coordinates, in the units of the maps."""
