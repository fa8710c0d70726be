import json

import numpy as np
import pytest

from tankstats.errors import MethodError
from tankstats.waves import find_waves, ripple_share

SECONDS = np.arange(2600) / 100
WAVE = np.sin(2 * np.pi * SECONDS / 1.3 - 1)


def test_wafo_sea(shared, sea):
    expected = json.loads((shared / "data/expected.json").read_text())["wafo-sea"]
    waves = find_waves(*sea)
    found = {
        "waves": waves.count,
        "h_third": waves.mean_of_highest(3),
        "h_max": waves.heights.max(),
        "t_z": waves.mean_period,
    }
    assert found == pytest.approx(expected["up_crossing"], rel=1e-9)
    assert waves.periods[1:3] == pytest.approx(
        expected["published"]["second_and_third_wave_period"]
    )
    assert ripple_share(*sea, waves) == 0


def test_down_crossings_are_the_up_crossings_of_the_record_upside_down(sea):
    down, mirrored = find_waves(*sea, "down"), find_waves(sea[0], -sea[1])
    assert down.starts == pytest.approx(mirrored.starts)
    assert down.crests == pytest.approx(-mirrored.troughs)


def test_crossing_times_are_interpolated():
    assert find_waves(SECONDS, WAVE).starts[0] == pytest.approx(1.3 / (2 * np.pi), abs=1e-5)


def test_a_wave_with_a_hole_is_left_out_whether_samples_or_rows_are_missing():
    values = WAVE.copy()
    values[1000:1260] = np.nan
    kept = np.isfinite(values)
    for waves in find_waves(SECONDS, values), find_waves(SECONDS[kept], values[kept]):
        assert (waves.count, waves.broken) == (16, 1)
        assert waves.periods == pytest.approx(np.full(16, 1.3))


def test_one_missing_sample_of_many_loses_no_wave():
    assert find_waves(SECONDS, np.where(np.arange(2600) % 97, WAVE, np.nan)).count == 19


def test_a_threshold_ignores_the_crossings_that_noise_adds(simulated):
    noisy = WAVE + 0.1 * simulated("white", 1, 2600)[0]
    raw, cleared = find_waves(SECONDS, noisy), find_waves(SECONDS, noisy, threshold=0.4)
    assert ripple_share(SECONDS, noisy, raw) == pytest.approx(1 - 19 / raw.count, abs=0.03)
    assert (cleared.count, ripple_share(SECONDS, noisy, cleared)) == (19, 0)


def test_too_few_waves_have_no_highest_tenth():
    assert find_waves(SECONDS[:700], WAVE[:700]).mean_of_highest(10) is None


@pytest.mark.parametrize(
    ("seconds", "values", "message"),
    [
        (SECONDS, SECONDS, "no whole wave"),
        (SECONDS % 10, WAVE, "Time goes back"),
        (SECONDS, np.where(SECONDS % 1 < 0.2, np.nan, WAVE), "mostly the short ones"),
    ],
)
def test_refusals(seconds, values, message):
    with pytest.raises(MethodError, match=message):
        find_waves(seconds, values)
