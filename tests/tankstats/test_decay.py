import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tankstats.decay import fit_decay
from tankstats.errors import MethodError

SECONDS = np.arange(6000) / 100


def released(linear, quadratic):
    """The equation of motion at ω₀ = 2.5 rad/s, integrated from rest at 0.2."""

    def rates(_, state):
        x, speed = state
        return speed, -(linear + quadratic * abs(speed)) * speed - 2.5**2 * x

    return solve_ivp(rates, (0, 60), (0.2, 0), t_eval=SECONDS, rtol=1e-8, atol=1e-10).y[0]


def test_sspa_roll_decay(shared):
    path = shared / "data/sspa-roll-decay/model_test_21338.csv"
    seconds, roll = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 4), unpack=True)
    assert 6.06 <= fit_decay(seconds, roll).omega ** 2 <= 6.17


@pytest.mark.parametrize(("linear", "quadratic"), [(0.05, 0), (0.03, 0.3), (0.1, 0.8)])
@pytest.mark.parametrize("noise", [0, 0.001])
def test_it_recovers_the_equation_of_motion(simulated, linear, quadratic, noise):
    values = 3 + released(linear, quadratic) + noise * simulated("white", 1, 6000)[0]
    fit = fit_decay(SECONDS, values)
    assert fit.omega == pytest.approx(2.5, rel=0.002)
    assert fit.linear_damping == pytest.approx(linear, rel=0.03)
    assert fit.quadratic_damping == pytest.approx(quadratic, rel=0.03, abs=0.005)
    assert fit.equilibrium == pytest.approx(3, abs=3e-4)


def test_heavy_damping_lengthens_the_period_and_leaves_few_peaks():
    fit = fit_decay(SECONDS, released(1.25, 0))
    assert (fit.omega, fit.damping_ratio) == pytest.approx((2.5, 0.25), rel=0.01)
    assert fit.damped_period == pytest.approx(2 * np.pi / 2.5 / np.sqrt(1 - 0.25**2), rel=0.005)
    assert fit.quadratic_damping is None


def test_the_hold_before_the_release_and_a_second_release_are_left_out():
    swing = released(0.1, 0)[:2500]
    fit = fit_decay(SECONDS, np.concatenate([np.zeros(300), np.full(700, 0.2), swing, 0.9 * swing]))
    assert fit.times[0] > 10
    assert fit.linear_damping == pytest.approx(0.1, rel=0.02)


@pytest.mark.parametrize("start", range(900, 1150, 25))
def test_a_gap_does_not_bend_the_damping(start):
    values = 0.2 * np.exp(-0.025 * SECONDS) * np.cos(2.5 * SECONDS)
    values[start : start + 80] = np.nan
    assert fit_decay(SECONDS, values).linear_damping == pytest.approx(0.05, rel=0.02)


def test_a_steady_oscillation_is_refused():
    with pytest.raises(MethodError, match="does not decay"):
        fit_decay(SECONDS, np.cos(2.5 * SECONDS) * (1 - SECONDS / 1e4))


def test_a_sea_is_refused(sea):
    with pytest.raises(MethodError, match="No free decay"):
        fit_decay(*sea)
