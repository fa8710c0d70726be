import numpy as np
import pytest

from tankstats.cycles import circular_spread, fit_cycles

SECONDS = np.arange(450) / 100
ANGLE = 2 * np.pi * SECONDS


def test_each_whole_cycle_has_its_own_amplitude():
    cycles = fit_cycles(SECONDS, 7 + (1 + np.floor(SECONDS) / 10) * np.cos(ANGLE + 1), 1)
    assert cycles.starts == pytest.approx([0, 1, 2, 3])
    assert cycles.amplitudes == pytest.approx([1, 1.1, 1.2, 1.3])
    assert cycles.phases == pytest.approx([1] * 4)


def test_a_cycle_with_a_gap_is_left_out():
    values = np.cos(ANGLE) + 0.2 * np.cos(2 * ANGLE)
    values[120:150] = np.nan
    cycles = fit_cycles(SECONDS, values, 1, harmonic=2)
    assert cycles.starts == pytest.approx([0, 2, 3])
    assert cycles.amplitudes == pytest.approx([0.2] * 3)


def test_phases_either_side_of_half_a_turn_are_close():
    centre, spread = circular_spread(np.radians([179, -179, 180]))
    assert np.degrees([abs(centre), spread]) == pytest.approx([180, 1])
