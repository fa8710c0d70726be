"""Fitting a campaign's calibrations, and converting channels with them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from formats import units
from formats.campaign import CalibrationSpec, ChannelSpec, Weights
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.manifest import Calibration
from formats.names import channel_name
from formats.reading import read, refusing
from formats.recording import Channel, Recording
from formats.samples import Mapped
from tankstats.calibration import fit_polynomial
from tankstats.errors import MethodError
from tankstats.tank_physics import weight_in_air


def read_points(path: Path, spec: CalibrationSpec, reading: Hints) -> tuple[Channel, Channel]:
    """The x and y columns of a calibration's table, given its campaign's ``reading``."""
    table = read(
        path, Hints(units=reading.units, decimal=reading.decimal, encoding=reading.encoding)
    )
    with refusing(path):
        x, y = _column(table, spec.x), _column(table, spec.y)
        return x, as_force(y, spec.weights) if spec.weights else y


def as_force(masses: Channel, weights: Weights) -> Channel:
    """The force, in air, of a column of calibration weights."""
    try:
        mass = units.convert(masses.values[:].astype(np.float64), masses.units or "kg", "kg")
    except units.UnitError as fault:
        raise RefusalError(error("bad-units", f"Weights must be masses. {fault}")) from None
    constants = map(np.array, (weights.gravity, weights.air_density, weights.density))
    force = weight_in_air(mass, *constants)
    return replace(masses, original_name="weight", values=force, units="N")


def _column(table: Recording, name: str) -> Channel:
    _, channel = table.find(name)
    if channel.units is None:
        message = f'A calibration needs the unit of "{name}". Write it in the heading: {name} [V].'
        raise RefusalError(error("no-units", message))
    return channel


def fit(path: Path, sha512: str, spec: CalibrationSpec, reading: Hints) -> Calibration:
    x, y = read_points(path, spec, reading)
    try:
        curve = fit_polynomial(x.values[:], y.values[:], spec.degree)
    except MethodError as fault:
        raise RefusalError(error("bad-calibration", str(fault), file=spec.file)) from None
    return Calibration(
        spec=spec,
        sha512=sha512,
        x_units=str(x.units),
        y_units=str(y.units),
        x_range=curve.x_range,
        coefficients=tuple(curve.coefficients.tolist()),
        covariance=tuple(map(tuple, curve.covariance.tolist())),
        standard_error=curve.standard_error,
        dof=curve.dof,
    )


def converted(raw: Channel, spec: ChannelSpec, calibration: Calibration) -> Channel:
    """The channel that stands beside `raw`. What `spec` says of the quantity describes it."""
    raw_units = raw.units or calibration.x_units
    try:
        units.convert(1.0, raw_units, calibration.x_units)
    except units.UnitError as fault:
        message = f'The calibration "{spec.calibration}" does not fit it. {fault}'
        raise RefusalError(error("bad-calibration", message, place=f"channel {raw.name}")) from None

    def curve(readings: NDArray[Any]) -> NDArray[Any]:
        x = units.convert(readings.astype(np.float64), raw_units, calibration.x_units)
        return polynomial.polyval(x, calibration.coefficients)

    name = spec.calibrated_name or f"{raw.name}_calibrated"
    return replace(
        raw,
        original_name=name,
        name=channel_name(name),
        values=Mapped(raw.values, curve, np.dtype(np.float64)),
        units=calibration.y_units,
        original_units=None,
        measured_units=units.display(raw_units) or "1",
        long_name=spec.long_name,
        standard_name=spec.standard_name,
        calibration=spec.calibration,
        calibrated_from=raw.name,
    )
