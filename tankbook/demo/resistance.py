"""A synthetic ship resistance test, as LabVIEW files in volts with their calibrations."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from numpy.polynomial import Polynomial

from reporting.plots.arrangement import sketch
from tankbook.demo.towing import Tow, start_deposit, write_columns, write_rows
from tankstats import tank_physics, water
from tankstats.series import Floats

SPEEDS = (1.0, 1.25, 1.5, 1.75, 2.0)
DESIGN_SPEED = 1.75
LENGTH, WETTED_SURFACE, GRAVITY = 4.0, 3.2, 9.81

_TOW = Tow(rate=50, window=(12, 36))
_FIRST_START = datetime(2025, 3, 11, 8, 30)
_SPOILED_RUN = 7
_UNITS = {"load_cell": "V", "tachometer": "V", "thermistor": "V", "sinkage": "mm"}
_SENSORS = {
    "load-cell": ("force [N]", Polynomial([-0.31, 9.97]), (0, 4.5), 0.012),
    "tachometer": ("speed [m/s]", Polynomial([0, 0.5]), (0, 5), 0.0006),
    "thermistor": ("temperature [degC]", Polynomial([4.0, 5.0, 0.25]), (1, 3.5), 0.02),
}
"""The reference's heading, its true curve in volts, the range of volts, and the scatter."""


def residuary_coefficient(speed: float) -> float:
    """The truth that the test is to find."""
    return 0.00035 + 0.16 * (speed**2 / (GRAVITY * LENGTH)) ** 2


def write(parent: Path) -> Path:
    folder, _ = start_deposit(parent, "resistance")
    chance = np.random.RandomState(1957)
    _write_calibrations(folder / "calibrations", chance)
    (folder / "arrangement.png").write_bytes(sketch())
    speeds = [float(speed) for _ in range(3) for speed in chance.permutation(SPEEDS)]
    speeds += [speeds[_SPOILED_RUN - 1], *[DESIGN_SPEED] * 3]
    log = []
    for number, speed in enumerate(speeds, start=1):
        name, is_spoiled = f"run{number:03}.lvm", number == _SPOILED_RUN
        channels = _channels(speed, 16.2 + 0.02 * number, chance, is_spoiled=is_spoiled)
        _write_lvm(folder / name, _FIRST_START + timedelta(minutes=20 * (number - 1)), channels)
        reason = "the towing clamp was not released" if is_spoiled else ""
        log.append({"file": name, "speed [m/s]": speed, **_TOW.logged, "exclude": reason})
    write_rows(folder / "runs.csv", log)
    return folder


def _write_calibrations(folder: Path, chance: np.random.RandomState) -> None:
    for name, (heading, curve, volts, scatter) in _SENSORS.items():
        readings = chance.permutation(np.linspace(*volts, 16))
        references = curve(readings) + chance.normal(0, scatter, readings.size)
        write_columns(folder / f"{name}.csv", {"output [V]": readings, heading: references})
    certificate = "Synthetic example. A load cell's certificate would stand here.\n"
    (folder / "certificate.txt").write_text(certificate, encoding="utf-8")


def _channels(
    nominal: float, celsius: float, chance: np.random.RandomState, *, is_spoiled: bool
) -> dict[str, Floats]:
    speed, share = nominal * (1 + chance.normal(0, 0.0004)), _TOW.share_of_speed
    steady = _resistance(speed, celsius) * (0.6 if is_spoiled else 1 + chance.normal(0, 0.003))
    inertia = 4.5 * speed * np.gradient(share, _TOW.seconds)  # The clamp takes the rest.
    ripple = 0.03 * steady * np.sin(2 * np.pi * 1.3 * _TOW.seconds + chance.uniform(0, 6))
    force = share**2 * (steady + ripple + _TOW.noise(chance, 0.25)) + inertia
    zero = 0.5 + chance.normal(0, 0.1) + _TOW.noise(chance, 0.02)
    return {
        "load_cell": _volts("load-cell", force + zero),
        "tachometer": _volts("tachometer", speed * share + _TOW.noise(chance, 0.001)),
        "thermistor": _volts("thermistor", celsius + _TOW.noise(chance, 0.01)),
        "sinkage": share**2 * (2.1 * speed**2 + _TOW.noise(chance, 0.2)) + _TOW.noise(chance, 0.02),
    }


def _resistance(speed: float, celsius: float) -> float:
    kelvin = np.asarray(celsius + water.ZERO_CELSIUS)
    friction = tank_physics.friction_line(speed * LENGTH / water.fresh_water_viscosity(kelvin))
    pressure = 0.5 * water.fresh_water_density(kelvin) * speed**2
    return float((friction + residuary_coefficient(speed)) * pressure * WETTED_SURFACE)


def _volts(sensor: str, quantity: Floats) -> Floats:
    volts = np.linspace(-1, 6, 701)
    return np.interp(quantity, _SENSORS[sensor][1](volts), volts)


def _write_lvm(path: Path, start: datetime, channels: dict[str, Floats]) -> None:
    date, time, count = f"{start:%Y/%m/%d}", f"{start:%H:%M:%S}", len(channels)
    header = [
        ["LabVIEW Measurement", ""],
        ["Writer_Version", "2"],
        ["Reader_Version", "2"],
        ["Separator", "Tab"],
        ["Decimal_Separator", "."],
        ["Multi_Headings", "No"],
        ["X_Columns", "One"],
        ["Time_Pref", "Relative"],
        ["Description", "Synthetic example"],
        ["Date", date],
        ["Time", time],
        ["***End_of_Header***", ""],
        ["", ""],
        ["Channels", str(count)],
        ["Samples", *[str(_TOW.seconds.size)] * count],
        ["Date", *[date] * count],
        ["Time", *[time] * count],
        ["Y_Unit_Label", *(_UNITS[name] for name in channels)],
        ["X_Dimension", *["Time"] * count],
        ["X0", *["0"] * count],
        ["Delta_X", *[str(1 / _TOW.rate)] * count],
        ["***End_of_Header***", ""],
    ]
    above = "".join("\t".join(line) + "\n" for line in header)
    write_columns(path, {"X_Value": _TOW.seconds, **channels}, above, "\t")
