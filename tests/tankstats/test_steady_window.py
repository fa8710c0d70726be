import numpy as np
import pytest

from tankstats.steady_window import suggest_window

SECONDS = np.arange(6000) / 100


def trapezium(*corners):
    return np.interp(SECONDS, corners, [0, 10, 10, 0])


@pytest.mark.parametrize("kind", ["white", "ar-0.9", "band-2-10"])
@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        (trapezium(0, 10, 60, 61), (10, 60)),
        (trapezium(0, 10, 50, 60), (10, 50)),
        (trapezium(20, 25, 40, 45), (25, 40)),
        (100 - trapezium(20, 25, 40, 45), (25, 40)),
        (trapezium(15, 20, 45, 50) * np.sin(6 * SECONDS), (20, 45)),
    ],
    ids=["start-up", "both-ends", "long-rests", "untared", "wave-train"],
)
def test_it_recovers_a_known_ramp(simulated, kind, shape, expected):
    """No window holds more than the top of a ramp, and the usual one loses little else."""
    windows = np.array([suggest_window(SECONDS, shape + 0.3 * x) for x in simulated(kind, 5, 6000)])
    assert windows[:, 0].min() > expected[0] - 1
    assert windows[:, 1].max() < expected[1] + 1
    assert np.median(windows, axis=0) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("kind", ["white", "ar-0.9"])
def test_a_steady_record_is_kept_whole(simulated, kind):
    windows = [suggest_window(SECONDS, 10 + noise) for noise in simulated(kind, 20, 6000)]
    assert windows.count((0, 59.99)) >= 19


def test_a_drift_has_no_steady_part(simulated):
    for noise in simulated("white", 5, 6000):
        assert suggest_window(SECONDS, SECONDS / 6 + noise) is None


def test_ntnu_window_lies_after_the_ramp_and_before_the_reflections(flume):
    run = flume("2091")
    assert suggest_window(run["Time [s]"], run["Fy [N]"]) == pytest.approx((32.3, 40.6), abs=1.5)
