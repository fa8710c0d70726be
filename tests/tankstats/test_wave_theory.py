import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tankstats import wave_theory
from tankstats.errors import MethodError


def test_longo_head_wave():
    assert wave_theory.wave_frequency(4.572, gravity=9.8031) == pytest.approx(0.5842, abs=5e-5)
    met = wave_theory.encounter_frequency(4.572, 1.53, gravity=9.8031)
    assert met == pytest.approx(0.9188, abs=5e-5)
    assert wave_theory.amplitude_at_steepness(0.025, 4.572) == pytest.approx(0.0182, abs=5e-5)


def test_longo_equations_33_and_34_in_metres_a_second():
    u, w = wave_theory.orbital_velocities(0.0182, 4.572, -0.1, 0.7, gravity=9.8031)
    speed = 2 * math.pi * 0.5842 * 0.0182 * math.exp(-0.1 * 2 * math.pi / 4.572)
    assert (u, w) == pytest.approx((speed * math.cos(-0.7), speed * math.sin(-0.7)), rel=1e-4)


@given(wavelength=st.floats(0.01, 1e4), depth=st.floats(0.01, 1e4))
def test_the_wave_number_inverts_the_dispersion_relation(wavelength, depth):
    number = wave_theory.wave_number(wave_theory.wave_frequency(wavelength, depth), depth)
    assert number == pytest.approx(2 * math.pi / wavelength, rel=1e-12)


def test_a_long_wave_travels_at_the_root_of_gh():
    assert 1000 * wave_theory.wave_frequency(1000, 1, 9.81) == pytest.approx(9.81**0.5, rel=1e-4)


def test_water_follows_the_surface_and_does_not_cross_the_bottom():
    _, w = wave_theory.orbital_velocities(0.1, 3, [0, -0.5], -math.pi / 2, depth=0.5)
    assert w == pytest.approx([0.1 * 2 * math.pi * wave_theory.wave_frequency(3, 0.5), 0])


def test_a_depth_of_zero_is_refused():
    with pytest.raises(MethodError, match="depth is 0"):
        wave_theory.wave_number(1, 0)
