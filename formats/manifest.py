"""``run.json`` and ``campaign.json``: all that the archive knows, apart from the samples."""

from typing import Self

from formats.campaign import CalibrationSpec, Campaign, Creator
from formats.facts import RunFacts
from formats.fields.plane import Plane
from formats.findings import Finding
from formats.hints import Hints
from formats.model import Id, Model
from formats.recording import Channel
from formats.sampling import Timing

FORMAT_VERSION = 1
"""The version of Tankbook's storage format that this code writes."""


class SourceFile(Model):
    """A file as the instrument wrote it."""

    name: str
    size: int
    sha512: str
    companion: bool = False
    """It is read along with a data file, as a header is."""


class Calibration(Model):
    """A fitted calibration, as a run pins it."""

    spec: CalibrationSpec
    sha512: str
    """Of the table of points."""
    x_units: str
    y_units: str
    x_range: tuple[float, float]
    coefficients: tuple[float, ...]
    """In rising powers of x."""
    covariance: tuple[tuple[float, ...], ...]
    standard_error: float
    """Of estimate, in `y_units`."""
    dof: int


class ChannelRecord(Model):
    name: str
    original_name: str
    data_type: str
    units: str | None = None
    original_units: str | None = None
    measured_units: str | None = None
    long_name: str | None = None
    standard_name: str | None = None
    calibration: str | None = None
    """For a converted channel, its key in the manifest's calibrations."""
    calibrated_from: str | None = None
    """For a converted channel, the raw one."""

    @classmethod
    def of(cls, channel: Channel) -> Self:
        described = {key: getattr(channel, key) for key in cls.model_fields if key != "data_type"}
        return cls(**described, data_type=channel.values.dtype.name)


class AxisRecord(Model):
    timing: Timing
    channels: tuple[ChannelRecord, ...]


class Credit(Model):
    """What a run's NetCDF repeats of its campaign, so that it stands on its own."""

    title: str
    summary: str | None = None
    creators: tuple[Creator, ...] = ()
    license: str | None = None
    keywords: tuple[str, ...] = ()
    institution: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    coordinate_system: str | None = None

    @classmethod
    def of(cls, campaign: Campaign) -> Self:
        offered = dict(campaign.facility or {}) | dict(campaign)
        return cls(**{key: offered.get(key) for key in cls.model_fields})


class RunManifest(Model):
    format_version: int
    campaign: Id
    id: Id
    facts: RunFacts
    """As they hold now; every mandatory one is there."""
    axes: tuple[AxisRecord, ...]
    field: Plane | None = None
    """The grid of a flow field, whose frames are the samples of the first axis."""
    credit: Credit
    sources: tuple[SourceFile, ...]
    reader: str
    reading: Hints
    """What the reader was told."""
    reading_given: Hints = Hints()
    """The part of `reading` that came with a command, rather than from the campaign."""
    reading_overruled: Hints = Hints()
    """What the campaign then said in place of `reading_given`."""
    findings: tuple[Finding, ...] = ()
    """The reader's assumptions and repairs, and what screening the samples showed."""
    calibrations: dict[str, Calibration] = {}
    header: RunFacts = RunFacts()
    """What the source files state."""
    deposited: RunFacts = RunFacts()
    """What the last deposit stated; the next one applies only what differs from it."""
    logged: RunFacts = RunFacts()
    """Its row in the last run log that was deposited."""
    amended: RunFacts = RunFacts()
    """That row with what depositors typed over it, in a command or in the portal's table."""
    samples_in: str | None = None
    """The run version that holds the files which this one shares, as ``campaign/run@v1``."""
    withdrawn: str | None = None
    """Why the run was withdrawn."""

    @property
    def channels(self) -> tuple[ChannelRecord, ...]:
        return tuple(channel for axis in self.axes for channel in axis.channels)


class CampaignManifest(Model):
    format_version: int
    description: Campaign
    calibrations: dict[str, Calibration] = {}
    deposited: Campaign | None = None
    """What the last deposit stated; the next one applies only what differs from it."""
    deposited_files: dict[str, str] = {}
    """The SHA-512 of each attachment in the last deposit."""
