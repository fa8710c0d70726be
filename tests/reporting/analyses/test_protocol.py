import numpy as np
import pytest

from tests.budgets import analyse, run

KNOWN = {
    "facility": "Tank",
    "process": "Tow",
    "operator": "AB",
    "software": "DAQ",
    "computer": "PC",
}
RESULT = "results: {F: {equation: F, inputs: {F: {channel: Fx, uncertainty: [{limit95: %s}]}}}}"


def check(key, runs, description=""):
    return analyse("protocol", description, runs).values["checks"][key]


def tows(*days, trend=0):
    chance = np.random.default_rng(1)
    return [
        run(
            f"r{i}",
            {"Fx N": chance.normal(10, 0.1, 400) + np.linspace(0, trend, 400)},
            start=day,
            **KNOWN,
        )
        for i, day in enumerate(days)
    ]


def sea(waves, samples, highest=None, process="Irregular waves"):
    """Whole waves of random heights, of which Hmax/Hm0 is about `highest`."""
    amplitudes = np.random.default_rng(0).uniform(0.5, 1, waves + 2)
    if highest:
        amplitudes[waves // 2] = highest * 2 * np.sqrt(np.mean(amplitudes**2) / 2)
    shape = np.sin(2 * np.pi * (np.arange(samples) + 0.5) / samples)
    return [run("sea", {"WP1 m": np.outer(amplitudes, shape).ravel()}, process=process)]


DAY = ["2025-03-14T09:00Z"] * 3


@pytest.mark.parametrize(
    ("key", "runs", "description", "status"),
    [
        ("uncertainty", tows(*DAY), RESULT % "4%", "met"),
        ("uncertainty", tows(*DAY), RESULT % "6%", "not met"),
        ("uncertainty", tows(*DAY), RESULT % "0", "not known"),
        ("uncertainty", tows(*DAY), "", "not known"),
        ("repeats", tows(*DAY), "", "met"),
        ("repeats", tows(*DAY[:2]), "", "not met"),
        ("repeatability", tows(*DAY), "", "met"),
        ("repeatability", tows("2025-03-14", "2025-03-15"), "", "not met"),
        ("repeatability", tows("2025", "2025"), "", "not known"),
        ("repeatability", tows("2025"), "", "not applicable"),
        ("samples_per_wave", sea(30, 20), "", "met"),
        ("samples_per_wave", sea(30, 16), "", "not met"),
        ("samples_per_wave", tows(*DAY), "", "not applicable"),
        ("samples_per_wave", [run("r", {"Fx N": [1]}, process="In waves")], "", "not known"),
        ("wave_count", sea(200, 20), "", "met"),
        ("wave_count", sea(199, 20), "", "not met"),
        ("wave_count", sea(300, 20), "objective: survival", "not met"),
        ("wave_count", sea(30, 20, process="Regular waves"), "", "not applicable"),
        ("survival_height", sea(600, 40, 1.9), "objective: survival", "met"),
        ("survival_height", sea(600, 40, 1.5), "objective: survival", "not met"),
        ("survival_height", sea(600, 40, 1.5), "", "not applicable"),
        ("stationarity", tows(*DAY), "", "met"),
        ("stationarity", tows(*DAY, trend=0.3), "", "not met"),
        ("calibration", tows(*DAY), "", "not met"),
        ("metadata", tows(*DAY), "", "met"),
        ("metadata", tows("2025"), "", "not met"),
        ("tolerances", [], "", "not applicable"),
    ],
)
def test_each_check_follows_the_evidence(key, runs, description, status):
    assert check(key, runs, description)["status"] == status


@pytest.mark.parametrize(
    ("tolerances", "status"),
    [
        ("hull: ±1 mm", "met"),
        ("hull: 2 mm", "met"),
        ("hull: 0.3 cm", "not met"),
        ("hull: 0.06 %", "not met"),
        ("rotor: 0.2 mm, pitch: 0.5%", "not met"),
        ("hull: fair", "not known"),
        ("", "not known"),
    ],
)
def test_tolerances_of_a_5_m_model(tolerances, status):
    model = f"model: {{name: M, particulars: {{length: 5 m}}, tolerances: {{{tolerances}}}}}"
    assert check("tolerances", [], model)["status"] == status


def test_a_campaign_with_no_runs_meets_nothing():
    assert analyse("protocol", RESULT % "1%", []).values["met"] == 0
