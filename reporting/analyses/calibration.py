"""The calibration curve of a table of points, or those that a campaign has on record."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field, PositiveFloat

from archive.calibrations import as_force, read_points
from formats.campaign import Weights
from formats.findings import RefusalError, error
from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Column, Outcome, Table
from reporting.parameters import Confidence, WindowParameters
from reporting.plots.calibration import calibration_figure
from reporting.reduction.curve import Curve, Variable
from reporting.targets import CampaignTarget, RunTarget
from tankstats.calibration import MAX_DEGREE


class Parameters(WindowParameters):
    x: str | None = None
    """The column of the sensor's readings. A campaign names its own."""
    y: str | None = None
    """The column of the reference values."""
    degree: int = Field(1, ge=1, le=MAX_DEGREE)
    """The degree of the polynomial y(x)."""
    at: tuple[float, ...] = Field((), max_length=1000)
    """Readings at which to give the curve and its uncertainty."""
    confidence: Confidence = 0.95
    """The level of the curve's band."""
    gravity: PositiveFloat | None = None
    """Local gravity in m/s². With it, y is the mass of weights, and becomes their force in air."""
    air_density: float = Field(1.2, ge=0)
    """In kg/m³, for the weights' buoyancy."""
    weight_density: PositiveFloat = 8000
    """In kg/m³, for the weights' buoyancy."""


def calibration(target: RunTarget | CampaignTarget, parameters: Parameters) -> Outcome:
    if isinstance(target, CampaignTarget):
        return _on_record(target, parameters)
    if not (parameters.x and parameters.y):
        names = ", ".join(channel.name for channel in target.recording.channels)
        message = f"Name the readings with --x and the reference values with --y, from: {names}."
        raise RefusalError(error("which-channel", message))
    x, y = (target.series(name, parameters.window).channel for name in (parameters.x, parameters.y))
    if gravity := parameters.gravity:
        density, air = parameters.weight_density, parameters.air_density
        y = as_force(y, Weights(gravity=gravity, density=density, air_density=air))
    curve = Curve(Variable.of(x), Variable.of(y), parameters.degree, parameters.confidence)
    at = np.array(parameters.at)
    return Outcome(
        values=curve.values(at),
        conclusion=f"The curve {_in_words(curve)}.",
        tables=curve.tables(at),
        figures=[calibration_figure(curve)],
        warnings=list(_doubts(curve, parameters)),
    )


def _on_record(campaign: CampaignTarget, parameters: Parameters) -> Outcome:
    specs, at = campaign.description.calibrations, np.array(parameters.at)
    if not specs:
        message = "It has none on record. List them under calibrations in campaign.yaml."
        raise RefusalError(error("no-calibrations", message))
    curves = [_archived(campaign, name, parameters.confidence) for name in specs]
    listing = Table(
        "calibrations",
        "The calibrations on record.",
        [Column(label) for label in ("Calibration", "Sensor", "Date", "Points", "Certificate")],
        [(name, s.sensor, str(s.date), s.file, s.certificate) for name, s in specs.items()],
    )
    found = {c.name: specs[c.name].model_dump() | c.values(at) for c in curves}
    return Outcome(
        values={"calibrations": found},
        conclusion=f"Calibration {'; '.join(f'{c.name} {_in_words(c)}' for c in curves)}.",
        tables=[listing, *(table for curve in curves for table in curve.tables(at))],
        figures=list(map(calibration_figure, curves)),
        warnings=[doubt for curve in curves for doubt in _doubts(curve, parameters)],
    )


def _archived(campaign: CampaignTarget, name: str, confidence: float) -> Curve:
    spec = campaign.description.calibrations[name]
    table = campaign.stored.attachments[spec.file]
    table.read_bytes()  # Refuses a table that has changed since it was stored.
    x, y = map(Variable.of, read_points(table.path, spec, campaign.description.reading))
    return Curve(x, y, spec.degree, confidence, name)


def _in_words(curve: Curve) -> str:
    scatter = display.quantity(curve.fit.standard_error, curve.y.units, 2)
    share = display.number(100 * curve.fit.standard_error / np.ptp(curve.y.values), 2)
    return f"fits with a standard error of {scatter}, {share} % of its range"


def _doubts(curve: Curve, parameters: Parameters) -> Iterator[str]:
    low, high = curve.fit.x_range
    if any(not low <= x <= high for x in parameters.at):
        yield f"The points{curve.of_name} reach from {low:g} to {high:g}; the rest is extrapolated."
    if curve.drift and curve.drift.is_significant:
        slope = display.quantity(curve.drift.slope, curve.y.units, 2)
        yield (
            f"The residuals{curve.of_name} drift by {slope} a point. Let the sensor settle, check "
            "for hysteresis, and take the points in random order."
        )


ANALYSIS = Analysis(
    name="calibration",
    title="Calibration",
    method=(
        "A polynomial is fitted by ordinary least squares; the covariance of its coefficients "
        "gives the uncertainty of the curve (GUM H.3), and the residuals are tested for drift."
    ),
    takes=("run", "campaign"),
    parameters=Parameters,
    function=calibration,
    position=120,
)
