import numpy as np
import pytest

from tankstats.screening import Fault, locate, screen, screen_time

SECONDS = np.arange(5000) / 100
SINE = np.sin(2 * np.pi * 0.37 * SECONDS)


@pytest.fixture
def record(simulated):
    return SINE + 0.02 * simulated("white", 1, 5000)[0]


@pytest.mark.parametrize("run", ["2091", "2101_2", "2111_3"])
def test_ntnu_channels_raise_no_alarm(flume, run):
    columns = flume(run)
    assert [name for name, values in columns.items() if screen(values)] == []
    assert screen_time(columns["Time [s]"]) == ()


def test_a_carriage_at_rest_is_not_flat_but_a_dead_encoder_is(simulated):
    ramp = np.interp(SECONDS, (5, 9, 40, 44), (0, 1, 1, 0))
    speed = ramp * (1.2 + 0.002 * simulated("white", 1, 5000)[0])
    assert screen(speed) == screen(-speed) == ()
    speed[3000:] = 0
    assert Fault("flat", 2000, 3000) in screen(speed)


def test_wafo_sea_raises_no_alarm(sea):
    assert screen_time(sea[0]) == screen(sea[1]) == ()


def test_sspa_motions_raise_no_alarm_though_they_are_coarse(shared):
    path = shared / "data/sspa-roll-decay/model_test_21338.csv"
    motions = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(2, 7), unpack=True)
    assert [screen(motion) for motion in motions] == [()] * 5


@pytest.mark.parametrize(
    "values",
    [
        np.round(100 * SINE).astype(np.int16),
        SINE > 0,
        np.sin(np.pi * np.arange(999) / 10),
        SINE[:3],
    ],
    ids=["rounded", "switch", "exactly-repeating", "three-samples"],
)
def test_sound_signals_raise_no_alarm(values):
    assert screen(values) == ()


@pytest.mark.parametrize("kind", ["white", "ar-0.98"])
def test_noise_raises_no_alarm(simulated, kind):
    assert not any(screen(noise) for noise in simulated(kind, 200))


@pytest.mark.parametrize("limits", [(None, 0.8), (-0.8, None), (-0.9, 0.9)])
def test_clipping(record, limits):
    clipped = record.clip(*limits)
    beyond = np.flatnonzero(clipped != record)
    assert screen(clipped) == (Fault("clipping", beyond.size, beyond[0]),)


@pytest.mark.parametrize("stop", [1050, 5000])
def test_a_stuck_sensor(record, stop):
    record[1000:stop] = record[1000]
    assert screen(record) == (Fault("flat", stop - 1000, 1000),)


def test_spikes_well_inside_the_range_of_the_signal(record):
    record[[0, 700, 701, 3000]] += [0.5, -0.4, -0.4, 0.4]
    assert locate(record)["spike"].tolist() == [0, 700, 701, 3000]


def test_a_step_is_no_spike(record):
    assert screen(record + 5 * (SECONDS > 20)) == ()


def test_missing_values_do_not_move_other_faults_and_nothing_is_changed(record):
    record[10:20], record[300] = np.nan, 5
    before = record.copy()
    assert screen(record) == (Fault("missing", 10, 10), Fault("spike", 1, 300))
    np.testing.assert_array_equal(record, before)


def test_a_long_record_is_judged_in_parts(simulated):
    (noise,) = simulated("white", 1, 1_200_000)
    noise[[5, 1_100_000]] = 20
    assert locate(noise)["spike"].tolist() == [5, 1_100_000]


def test_a_dead_channel():
    assert screen(np.zeros(50)) == (Fault("constant", 50, 0),)


def test_faults_of_time():
    seconds = np.array([0, 1, 2, 2, 3, 4, 9, 10, 11, 7, 8, 9.0])
    assert set(screen_time(seconds)) == {
        Fault("repeat", 1, 3),
        Fault("gap", 1, 6),
        Fault("backward", 1, 9),
    }


def test_a_rounded_clock_has_no_gaps():
    assert screen_time(np.round(np.arange(1000) / 70, 2)) == ()


def test_descriptions_count_from_one():
    assert Fault("spike", 1, 0).describe() == "1 spike, at sample 1"
    assert Fault("gap", 3, 9).describe("2 s") == "3 gaps in time, the first at 2 s"
