"""A synthetic tidal turbine test, as CSV files, made to a plan that is not quite complete."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from reporting.planning.matrix import make_matrix
from tankbook.demo.towing import Tow, start_deposit, write_columns, write_rows
from tankstats.series import Floats

RADIUS, DENSITY, SPEED = 0.4, 998.6, 1.2

_TOW = Tow(rate=64, window=(11, 25))
_FIRST_START = datetime(2025, 4, 8, 8, 0)
_NOT_YET_RUN = 1


def coefficients(tip_speed_ratio: float, pitch: float) -> tuple[float, float]:
    """C_P and C_T in the tank: the truth that the test is to find."""
    power = 0.46 - 0.012 * pitch - 0.028 * (tip_speed_ratio - 5.2 + 0.12 * pitch) ** 2
    return power, (1.02 - 0.035 * pitch) * float(np.tanh(tip_speed_ratio / 4.5))


def write(parent: Path) -> Path:
    folder, campaign = start_deposit(parent, "turbine")
    assert campaign.plan, "the template has a plan"
    chance, runs = np.random.RandomState(2010), make_matrix(campaign.plan).runs
    log = []
    for index, run in enumerate(runs):
        ratio, pitch = run.levels.values()
        row = {"run": run.run, "block": run.block, "tip_speed_ratio": ratio, "pitch [deg]": pitch}
        if index < len(runs) - _NOT_YET_RUN:
            start = _FIRST_START + timedelta(minutes=15 * index)
            row |= {"file": f"{run.run}.csv", "start": start, **_TOW.logged}
            write_columns(folder / f"{run.run}.csv", _columns(float(ratio), float(pitch), chance))
        log.append(row)
    write_rows(folder / "runs.csv", log)
    return folder


def _columns(ratio: float, pitch: float, chance: np.random.RandomState) -> dict[str, Floats]:
    share, omega = _TOW.share_of_speed, ratio * SPEED / RADIUS
    power, thrust = np.array(coefficients(ratio, pitch)) * (1 + chance.normal(0, (0.006, 0.004)))
    force = 0.5 * DENSITY * np.pi * RADIUS**2 * SPEED**2
    passing = np.sin(3 * omega * np.cumsum(share) / _TOW.rate)
    torque = power * force * SPEED / omega * (1 + 0.08 * passing + _TOW.noise(chance, 0.015))
    axial = thrust * force * (1 + 0.03 * passing + _TOW.noise(chance, 0.008))
    turning = omega * (1 + 0.01 * passing + _TOW.noise(chance, 0.002))
    return {
        "time [s]": _TOW.seconds,
        "torque [N m]": share**2 * torque + chance.normal(0.2, 0.05) + _TOW.noise(chance, 0.01),
        "thrust [N]": share**2 * axial + chance.normal(-3, 1) + _TOW.noise(chance, 0.3),
        "rotor_speed [rpm]": share * turning * 30 / np.pi + _TOW.noise(chance, 0.02),
        "carriage_speed [m/s]": share * SPEED + _TOW.noise(chance, 0.001),
    }
