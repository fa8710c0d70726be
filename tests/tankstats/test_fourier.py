import csv
import json

import numpy as np
import pytest

from tankstats.errors import MethodError
from tankstats.fourier import fit_series

SECONDS = np.arange(1030) / 100


def wave(seconds):
    angle = 2 * np.pi * 0.7 * seconds
    return 3 + 2 * np.cos(angle + 2.5) + 0.5 * np.cos(2 * angle - 1)


@pytest.mark.parametrize(
    "seconds", [SECONDS, np.random.default_rng(1).uniform(5, 9, 200)], ids=["even", "uneven"]
)
def test_longo_series_with_the_phase_that_its_cosine_needs(seconds):
    values = wave(seconds)
    values[20:40] = np.nan
    series = fit_series(seconds, values, 0.7, order=2)
    assert (series.mean, series.explained) == pytest.approx((3, 1))
    assert series.amplitudes == pytest.approx([2, 0.5])
    assert series.phases == pytest.approx([2.5, -1])
    assert series(seconds) == pytest.approx(wave(seconds))


def test_longo_equation_8_needs_the_order():
    reference = fit_series(SECONDS, np.cos(2 * np.pi * 0.7 * SECONDS + 0.4), 0.7)
    relative = fit_series(SECONDS, wave(SECONDS), 0.7, order=2).phases_against(reference)
    assert relative == pytest.approx([2.5 - 0.4, -1 - 0.8])


def test_ntnu_sway_force_amplitudes(shared, flume):
    expected = json.loads((shared / "data/expected.json").read_text())["ntnu-flume"]
    for row in csv.DictReader((shared / "data/ntnu-flume/runs.csv").read_text().splitlines()):
        name, period = row["file"].removesuffix(".csv"), row["wave_period [s]"]
        run = flume(name)
        seconds = run["Time [s]"]
        inside = (seconds >= float(row["window_start [s]"])) & (
            seconds <= float(row["window_end [s]"])
        )
        series = fit_series(seconds[inside], run["Fy [N]"][inside], 1 / float(period))
        amplitude = expected["by_wave_period"][period]["Fy_amplitude_N"][name]
        assert series.amplitudes[0] == pytest.approx(amplitude, rel=0.002)


def test_the_default_order_stays_below_the_nyquist_frequency():
    assert fit_series(SECONDS, np.cos(2 * np.pi * 12.5 * SECONDS), 12.5).order == 3


@pytest.mark.parametrize(
    ("frequency", "order", "message"),
    [(0.05, 1, "less than one period"), (25, 4, "too few phases"), (0, 1, "above zero")],
)
def test_refusals(frequency, order, message):
    with pytest.raises(MethodError, match=message):
        fit_series(SECONDS, wave(SECONDS), frequency, order)
