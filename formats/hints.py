"""What a person says about a file that the file does not say itself."""

from typing import Literal

from pydantic import PositiveFloat

from formats.model import Model
from formats.start import Zone


class Hints(Model):
    """Each field is a flag of the commands that read files, and a key under ``reading``."""

    rate: PositiveFloat | None = None
    """Sample rate in Hz, for a file with no time."""
    units: dict[str, str] = {}
    """The unit of a channel, as CHANNEL=UNIT."""
    timezone: Zone | None = None
    """Zone of the file's clock times, such as Europe/Oslo; by default the facility's."""
    day_first: bool | None = None
    """Whether 10/06/2010 is the tenth of June."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where 1,234 can be read both ways."""
    encoding: str | None = None
    """The text encoding, such as cp1251, where it is not Unicode or Western European."""
    sheet: str | None = None
    """The sheet of a workbook to read."""
    time_column: str | None = None
    """The column that holds time, where its heading does not show it."""
    plane: Literal["xy", "xz", "yz"] | None = None
    """For a flow field, the tank's axes along which its files' x and y run."""
    pixel_size: PositiveFloat | None = None
    """For a flow field in pixels, the size of one in the light sheet, in metres."""
    pulse_interval: PositiveFloat | None = None
    """For a flow field in pixels, the time between the two images of a pair, in seconds."""
