"""Channels, instruments, calibrations and files, in tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from markupsafe import Markup

from archive.stored import RUN_NC
from formats import units
from formats.campaign import ChannelSpec
from formats.facts import UNKNOWN
from formats.fields.field import VALID_VECTORS
from formats.fields.plane import AXES
from formats.manifest import ChannelRecord, RunManifest
from reporting import display
from reporting.documents.content.run_facts import rate
from reporting.documents.layout.grid import Grid
from reporting.documents.subject import Subject


@dataclass(frozen=True)
class Line:
    """A channel, from its sensor onwards."""

    channel: ChannelRecord
    long_name: str | None
    instrument: str | None
    rate: str | None

    @property
    def name(self) -> str:
        return self.channel.original_name or self.channel.name

    @property
    def units(self) -> str:
        return _shown_units(self.channel.units)


@dataclass(frozen=True)
class Equipment:
    subject: Subject

    @cached_property
    def lines(self) -> dict[str, Line]:
        """By cleaned name, as the first run that has each records it."""
        lines: dict[str, Line] = {}
        for run in self.subject.runs:
            for line in _velocities(run.manifest):
                lines.setdefault(line.name, line)
        for axis in (axis for run in self.subject.runs for axis in run.manifest.axes):
            for channel in axis.channels:
                if channel.name not in lines:
                    lines[channel.name] = self._line(channel, axis.timing.rate, lines)
        return lines

    def find(self, name: str) -> Line | None:
        """By original or cleaned name."""
        alike = (line for line in self.lines.values() if line.name.casefold() == name.casefold())
        return self.lines.get(name) or next(alike, None)

    @property
    def recorded(self) -> list[Line]:
        """Those that an instrument wrote."""
        own = (line for line in self.lines.values() if line.name != VALID_VECTORS)
        return [line for line in own if not line.channel.calibrated_from]

    @property
    def channels(self) -> Grid:
        lines = self.lines.values()
        renamed = any(line.name != line.channel.name for line in lines)
        one_rate = len({line.rate for line in lines}) == 1
        headings = ["Channel", "In NetCDF", "Quantity", "Unit", "Measured in", "Instrument"]
        rows = [
            [
                line.name,
                line.channel.name if renamed else None,
                line.long_name,
                self._all_units(line),
                None if line.channel.calibrated_from else line.channel.measured_units,
                self._origin(line),
                None if one_rate else line.rate,
                line.channel.data_type,
            ]
            for line in lines
        ]
        caption = "The channels."
        if not any(line.channel.measured_units for line in lines):
            caption += " Their units before conversion, such as mV, are not stated."
        headings += ["Rate", "Type"]
        return Grid.from_rows(caption, headings, rows, names=headings)

    @property
    def calibrations(self) -> Grid:
        rows = [
            [
                name,
                fit.spec.sensor,
                str(fit.spec.date),
                str(fit.spec.degree),
                f"{display.number(fit.x_range[0], 3)} to "
                f"{display.quantity(fit.x_range[1], fit.x_units, 3)}",
                display.quantity(fit.standard_error, fit.y_units, 2),
                fit.spec.certificate,
            ]
            for name, fit in self.subject.campaign.stored.manifest.calibrations.items()
        ]
        headings = ["Calibration", "Sensor", "Date", "Degree", "Range", "Standard error"]
        caption = "The calibrations, each a polynomial fitted by least squares."
        return Grid.from_rows(caption, [*headings, "Certificate"], rows, ("Calibration", "Sensor"))

    @property
    def attachments(self) -> Grid:
        rows = [[each.file, each.caption] for each in self.subject.description.attachments]
        caption = "Files that are archived with the campaign."
        return Grid.from_rows(caption, ["File", "What it is"], rows, ("File", "What it is"))

    @property
    def files(self) -> Grid:
        rows = [
            [
                run.id,
                source.name,
                f"{source.size:,}",
                _digest(source.sha512),
                _digest(run.files[RUN_NC].sha512) if run.has_own_netcdf else None,
            ]
            for run in self.subject.runs
            for source in run.manifest.sources
        ]
        headings = ["Run", "Source file", "Bytes", "Its SHA-512", "SHA-512 of NetCDF"]
        caption = "The instruments' own files, with the first 16 digits of each digest."
        return Grid.from_rows(caption, headings, rows, [*headings[:2], *headings[3:]])

    def _line(self, channel: ChannelRecord, hertz: float | None, lines: dict[str, Line]) -> Line:
        description = self.subject.description
        raw = lines.get(channel.calibrated_from or "")
        named = raw.channel if raw else channel
        specs = (description.channels.get(name) for name in (named.original_name, named.name))
        spec = next(filter(None, specs), ChannelSpec())
        calibration = description.calibrations.get(spec.calibration or "")
        instrument = spec.instrument or (calibration.sensor if calibration else None)
        long_name = channel.long_name if calibration else spec.long_name or channel.long_name
        return Line(channel, long_name, instrument, rate(hertz) if hertz else None)

    def _all_units(self, line: Line) -> str:
        """Runs may record one channel in several."""
        return " or ".join(self._units_by_name.get(line.channel.name, [line.units]))

    @cached_property
    def _units_by_name(self) -> dict[str, list[str]]:
        channels = (channel for run in self.subject.runs for channel in run.manifest.channels)
        found: dict[str, list[str]] = {}
        for name, unit in dict.fromkeys((channel.name, channel.units) for channel in channels):
            found.setdefault(name, []).append(_shown_units(unit))
        return found

    def _origin(self, line: Line) -> str | None:
        if raw := self.lines.get(line.channel.calibrated_from or ""):
            return f"{raw.name}, through calibration {line.channel.calibration}"
        return line.instrument


def _shown_units(unit: str | None) -> str:
    return UNKNOWN if unit in (None, UNKNOWN) else units.display(unit) or "1"


def _velocities(manifest: RunManifest) -> Iterator[Line]:
    """The components of a flow field, whose frames are the samples of the first axis."""
    if (plane := manifest.field) is None:
        return
    hertz = manifest.axes[0].timing.rate
    for name in plane.components:
        channel = ChannelRecord(
            name=name, original_name=name, units=plane.velocity_units, data_type=plane.data_type
        )
        long_name = f"Velocity along {AXES['uvw'.index(name)]}, at each node"
        yield Line(channel, long_name, None, rate(hertz) if hertz else None)


def _digest(sha512: str) -> Markup:
    return Markup("<code>{}</code>").format(sha512[:16])
