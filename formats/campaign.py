"""The description of a campaign, as ``campaign.yaml`` states it."""

import datetime
from pathlib import PurePosixPath
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from formats.facts import RunFacts
from formats.hints import Hints
from formats.model import Id, Model
from formats.plan import Plan
from formats.report_spec import ReportSpec
from formats.result_spec import ResultSpec
from formats.start import Zone
from formats.validation import suggestion

Visibility = Literal["private", "embargoed", "public"]


def _inside_the_deposit(written: str) -> str:
    path = PurePosixPath(written.replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or not path.parts or ":" in path.parts[0]:
        raise ValueError(f'"{written}" is not inside the deposit. Copy the file into its folder.')
    return str(path)


DepositPath = Annotated[str, AfterValidator(_inside_the_deposit)]
"""A file of the deposit, relative to its folder."""


def _full_over_model(written: Any) -> Any:
    if not isinstance(written, str) or ":" not in written:
        return written
    try:
        model, full = map(float, written.split(":"))
        return full / model
    except (ValueError, ZeroDivisionError):
        raise ValueError(f'"{written}" is not a scale. Write 1:50, or 50.') from None


def _text_as(key: str) -> BeforeValidator:
    """Lets plain text stand for a mapping that has only `key`."""
    return BeforeValidator(lambda given: {key: given} if isinstance(given, str) else given)


class Creator(Model):
    name: str
    """A person, as "Family, Given", or an organisation."""
    affiliation: str | None = None
    """Their institution."""
    orcid: str | None = None
    """Their ORCID iD."""


class Facility(Model):
    name: str
    """The tank or basin."""
    institution: str | None = None
    """Who runs it."""
    type: str | None = None
    """Such as towing tank or wave basin."""
    timezone: Zone | None = None
    """The zone of its clocks, such as Europe/Oslo."""
    latitude: float | None = Field(None, ge=-90, le=90)
    """Degrees north."""
    longitude: float | None = Field(None, ge=-180, le=360)
    """Degrees east."""
    description: str | None = None
    """Its capabilities and limitations."""
    particulars: dict[str, str] = {}
    """Dimensions and other figures, each with its unit."""


class PhysicalModel(Model):
    name: str
    """What was tested."""
    scale: Annotated[PositiveFloat, BeforeValidator(_full_over_model)] | None = None
    """Full size over model size, as 1:50 or 50."""
    description: str | None = None
    """How it was built and rigged."""
    particulars: dict[str, str] = {}
    """Dimensions and other figures, each with its unit."""
    tolerances: dict[str, str] = {}
    """How closely it was made, for ``hull``, ``rotor`` and ``pitch``: 0.5 mm or 0.05 %."""


class ChannelSpec(Model):
    long_name: str | None = None
    """The quantity in words."""
    standard_name: str | None = Field(None, pattern=r"^[A-Za-z][A-Za-z0-9_]*$")
    """Its CF standard name, where one exists."""
    units: str | None = None
    """The unit of the samples, where the file states none or a wrong one."""
    measured_units: str | None = None
    """The unit before the acquisition system converted it, such as mV."""
    instrument: str | None = None
    """The sensor, for the report."""
    calibration: Id | None = None
    """The calibration that converts it. The converted channel stands beside the raw one."""
    calibrated_name: str | None = None
    """The converted channel's name; by default the raw one's, followed by ``_calibrated``."""


class Weights(Model):
    """Turns the mass of calibration weights into their force, less the buoyancy of air."""

    gravity: PositiveFloat
    """Local gravity, in m/s²."""
    density: PositiveFloat = 8000
    """Of the weights, in kg/m³."""
    air_density: float = Field(1.2, ge=0)
    """In kg/m³."""


class CalibrationSpec(Model):
    file: DepositPath
    """A table of the calibration's points."""
    x: str
    """Its column of the sensor's readings."""
    y: str
    """Its column of the reference values."""
    degree: int = Field(1, ge=1, le=6)
    """The degree of the polynomial y(x)."""
    weights: Weights | None = None
    """Given where y is the mass of weights, and the channel is to be a force."""
    sensor: str
    """Make and serial number."""
    date: datetime.date
    """When it was calibrated."""
    certificate: DepositPath | None = None
    """The certificate's file."""


class Attachment(Model):
    file: DepositPath
    """A drawing, photograph, geometry or certificate."""
    caption: str | None = None
    """What it shows."""


class Campaign(Model):
    """One test programme."""

    id: Id
    """The name in references and addresses."""
    title: str = Field(min_length=1)
    """One line."""
    summary: str | None = None
    """A paragraph on what was tested and why."""
    creators: tuple[Annotated[Creator, _text_as("name")], ...] = ()
    """Who is credited with the data."""
    license: str | None = None
    """The terms of use, as an SPDX identifier where there is one."""
    keywords: tuple[str, ...] = ()
    """Words to find it by."""
    objective: str | None = None
    """What the test is for, such as comparison, screening, model fitting or survival."""
    client: str | None = None
    """Who commissioned it."""
    visibility: Visibility = "private"
    """Who may see it. Ingest never makes an existing campaign more visible."""
    embargo_until: datetime.date | None = None
    """The day (UTC) on which an embargoed campaign becomes public."""
    facility: Annotated[Facility, _text_as("name")] | None = None
    """Where it was run."""
    model: Annotated[PhysicalModel, _text_as("name")] | None = None
    """The physical model."""
    coordinate_system: str | None = None
    """Origin, axes and sign conventions, in words."""
    run_defaults: RunFacts = RunFacts()
    """What holds for every run unless its file or the run log says otherwise."""
    reading: Hints = Hints()
    """What the data files do not say themselves."""
    factors: tuple[str, ...] = ()
    """The conditions that were varied. Runs that agree in all of them are repeats."""
    channels: dict[str, ChannelSpec] = {}
    """More about a channel, by its original or cleaned name."""
    calibrations: dict[Id, CalibrationSpec] = {}
    """Calibrations by id."""
    results: dict[str, ResultSpec] = {}
    """Data-reduction equations by name."""
    plan: Plan | None = None
    """The test design, to compare with what was done."""
    attachments: tuple[Annotated[Attachment, _text_as("file")], ...] = ()
    """Other files to archive with the campaign."""
    report: ReportSpec = ReportSpec()
    """The author's part of the report."""

    @model_validator(mode="after")
    def _embargo_has_a_date(self) -> Self:
        if (self.visibility == "embargoed") != (self.embargo_until is not None):
            raise ValueError('"visibility: embargoed" and "embargo_until: DATE" go together.')
        return self

    @model_validator(mode="after")
    def _calibrations_exist(self) -> Self:
        for name, channel in self.channels.items():
            if channel.calibration and channel.calibration not in self.calibrations:
                raise ValueError(
                    f'Channel {name} names the calibration "{channel.calibration}", which is not '
                    f"under calibrations. {suggestion(channel.calibration, self.calibrations)}"
                )
        return self

    @property
    def public_from(self) -> datetime.date | None:
        """The first day on which anyone may see it; None for a private campaign."""
        return datetime.date.min if self.visibility == "public" else self.embargo_until

    def files(self) -> tuple[str, ...]:
        """Every file of the deposit that the description names."""
        named = [attachment.file for attachment in self.attachments]
        for calibration in self.calibrations.values():
            named += filter(None, (calibration.file, calibration.certificate))
        return tuple(dict.fromkeys(named))
