import numpy as np
import pytest

from tankstats import tank_physics, water
from tests.budgets import published


@pytest.mark.parametrize(
    ("case", "density", "viscosity"),
    [
        ("ittc_fresh_water", water.fresh_water_density, water.fresh_water_viscosity),
        ("ittc_seawater", water.sea_water_density, water.sea_water_viscosity),
    ],
)
def test_ittc_water_tables(shared, case, density, viscosity):
    inputs, expected = published(shared, case)
    kelvin = np.array(inputs["T_C"]) + 273.15
    assert density(kelvin) == pytest.approx(expected["rho"], abs=0.005)
    assert viscosity(kelvin) == pytest.approx(expected["nu"], rel=0.002)


def test_ittc_1957_line(shared):
    inputs, expected = published(shared, "ittc57")
    assert tank_physics.friction_line(np.array(inputs["Re"])) == pytest.approx(
        expected["Cf"], 1e-12
    )


def test_turbine_blockage(shared):
    inputs, expected = published(shared, "turbine_blockage")
    ratio = tank_physics.blockage_speed_ratio(*np.array(inputs["beta_CT"]).T)
    assert ratio == pytest.approx(expected["U_over_Ufree"], abs=1e-7)


def test_open_water_needs_no_correction():
    assert tank_physics.blockage_speed_ratio(np.array(0.0), np.array(0.8)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("dimension", "factor"),
    [((0, 1, -1), 5), ((1, 1, -2), 1.025 * 25**3), ((1, 2, -3), 1.025 * 25**3.5), ((0, 1, -2), 1)],
)
def test_froude_scaling_of_speed_force_power_and_acceleration(dimension, factor):
    powers = dict(zip(("mass", "length", "time"), dimension, strict=True))
    assert tank_physics.froude_scale_factor(25, 1.025, **powers) == pytest.approx(factor)
