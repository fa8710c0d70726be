import json
import math

import numpy as np
import pytest
from scipy import fft, signal

from formats.findings import RefusalError
from reporting.style import render
from tests.budgets import analyse, run

SECONDS = np.arange(1000) / 100
FORCE = "results: {F: {equation: F, inputs: {F: {channel: Fx, uncertainty: [{limit95: 1%}]}}}}\n"


def points(description, runs, **parameters):
    results = analyse("results", description, runs, **parameters).values["results"]
    return list(results.values())[-1].conditions


def steady(name, value, **facts):
    return run(name, {"Fx N": np.full(20, value)}, **facts)


def test_the_flume_gives_the_expected_numbers_and_its_check_misses_a_repeat(shared, cli):
    cli("ingest", shared / "data/ntnu-flume")
    values = json.loads(cli("analyze", "results", "ntnu-flume", "--json").stdout)["values"]
    expected = json.loads((shared / "data/expected.json").read_text())["ntnu-flume"]
    found = values["results"]["sway_force"]["conditions"]
    assert len(found) == 3
    for point in found:
        wanted = expected["by_wave_period"][str(point["condition"]["wave_period"])]
        amplitudes = {each["run"]: each["inputs"]["F"] for each in point["runs"]}
        assert amplitudes == pytest.approx(wanted["Fy_amplitude_N"], rel=0.002)
        assert point["value"] == pytest.approx(wanted["sway_force"], rel=0.002)
        for key, tolerance in {
            "repeats": 0,
            "u_type_a": 0.15,
            "u_type_b": 2e-3,
            "U95": 2e-3,
        }.items():
            assert point[key] == pytest.approx(wanted[key], rel=tolerance)
    checks = json.loads(cli("analyze", "protocol", "ntnu-flume", "--json").stdout)["values"][
        "checks"
    ]
    assert checks["repeats"]["status"] == "not met"
    assert "1 of 3 conditions: wave_period = 0.897 s" in checks["repeats"]["finding"]
    assert "only 2 repeats" in checks["repeats"]["finding"]


def test_the_default_u_covers_the_truth_93_to_97_percent_of_the_time():
    """Each condition stands for a campaign: it draws its own gain and its own error of length."""
    description = """
        factors: [campaign]
        results:
          y:
            equation: F / L**2
            inputs:
              F: {channel: Fx, uncertainty: [{limit95: 1%}]}
              L: {condition: L, uncertainty: [{rectangular: 0.006}]}"""
    chance, runs = np.random.default_rng(0), []
    for number in range(1500):
        repeats, scatter = chance.integers(5, 8), 10 ** chance.uniform(-2.5, -1)
        gain, length = chance.normal(1, 0.005), 2 + chance.uniform(-0.006, 0.006)
        for force in 40 * gain * chance.normal(1, scatter, repeats):
            conditions = {"campaign": number, "L m": length}
            runs.append(run(f"r{len(runs)}", {"Fx N": [force]}, conditions=conditions))
    covered = np.mean([abs(point.value - 10) <= point.U for point in points(description, runs)])
    assert 0.93 <= covered <= 0.97


def test_repeats_agree_after_conversion_and_an_excluded_run_keeps_its_reason():
    runs = [
        steady("a", 10, conditions={"speed m s-1": 0.7}),
        run("b", {"Fx kN": [0.012]}, conditions={"speed cm s-1": 70}),
        steady("c", 99, conditions={"speed m s-1": 0.7}, exclude="cable snagged"),
        steady("d", 5),
    ]
    outcome = analyse("results", FORCE + "factors: [speed]", runs)
    (point,) = outcome.values["results"]["F"].conditions
    assert (point.value, point.u_type_a, point.u_type_b) == pytest.approx((11, 1, 0.055))
    reasons = {each["run"]: each["reason"] for each in outcome.values["left_out"]}
    assert reasons == {"c": "excluded: cable snagged", "d": "the run log gives it no speed"}
    assert any("Left out of the results: d" in warning for warning in outcome.warnings)


def test_an_outlier_is_flagged_and_kept():
    forces = [10, 10.1, 9.9, 10.05, 9.95, 13]
    outcome = analyse("results", FORCE, [steady(f"r{i}", f) for i, f in enumerate(forces)])
    (point,) = outcome.values["results"]["F"].conditions
    assert [each.outlier for each in point.runs] == [False] * 5 + [True]
    assert point.value == pytest.approx(np.mean(forces))
    assert any("run r5 is an outlier" in warning for warning in outcome.warnings)


@pytest.mark.parametrize(("per", "power"), [("run", 20), ("sample", 21), ("cycle", 20)])
def test_the_mean_of_a_product_is_not_the_product_of_the_means(per, power):
    description = f"""
        results:
          P:
            equation: Q * omega
            per: {per}
            period: rate
            inputs:
              Q: {{channel: Q, uncertainty: [{{standard: 1%}}]}}
              omega: {{channel: n, units: rad/s}}"""
    wave = np.sin(4 * np.pi * SECONDS)
    channels = {"Q N m": 2 + wave, "n rpm": (10 + 2 * wave) * 30 / np.pi}
    (point,) = points(description, [run("a", channels, conditions={"rate rpm": 120})])
    assert (point.value, point.u_type_b) == pytest.approx((power, power / 100))


def test_a_result_by_the_sample_uses_the_samples_of_another():
    description = """
        results:
          square: {equation: x**2, per: sample, inputs: {x: {channel: x}}}
          fourth: {equation: square**2, per: sample}"""
    (point,) = points(description, [run("a", {"x": np.sin(2 * np.pi * SECONDS)})])
    assert point.value == pytest.approx(3 / 8)


def test_per_cycle_the_random_part_is_that_of_the_cycles():
    levels = np.array([3.0, 5, 4, 6, 2])
    description = "results: {y: {equation: x**2, per: cycle, period: 2, inputs: {x: {channel: x}}}}"
    (point,) = points(description, [run("a", {"x": [*np.repeat(levels, 200), 50, 50]})])
    assert (point.value, point.dof) == pytest.approx((np.mean(levels**2), 4))
    assert point.u == pytest.approx(np.std(levels**2, ddof=1) / math.sqrt(5))


def test_one_run_takes_the_dct_interval_of_what_fluctuates_together():
    x, y = signal.lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=(2, 1000)))
    description = "results: {d: {equation: a - b, inputs: {a: {channel: a}, b: {channel: b}}}}"
    (point,) = points(description, [run("r", {"a": 5 + 9 * x + y, "b": 9 * x})])
    assert point.u_type_a == pytest.approx(
        math.sqrt(np.mean(fft.dct(y, norm="ortho")[1:9] ** 2) / 1e3)
    )
    assert point.dof == pytest.approx(8)
    assert "DCT" in point.random_part


def test_an_oscillation_does_not_widen_the_interval_of_the_mean():
    noise = np.random.default_rng(0).normal(0, 0.01, 1000)
    (point,) = points(FORCE, [run("a", {"Fx N": 5 + np.sin(np.pi * SECONDS) + noise})])
    assert point.u_type_a == pytest.approx(0.01 / math.sqrt(1000), rel=0.6)


@pytest.mark.parametrize(
    ("statistic", "value", "origin"),
    [
        ("amplitude, period: 1", 2, "10 cycles"),
        ("std", math.sqrt(2), "DCT"),
        ("rms", math.sqrt(11), "DCT"),
        ("max", 5, "none for the max of x"),
        ("min", 1, "none for the min of x"),
    ],
)
def test_one_run_says_where_its_random_part_came_from(statistic, value, origin):
    x = 3 + 2 * np.cos(2 * np.pi * SECONDS) + np.random.default_rng(0).normal(0, 1e-4, 1000)
    inputs = f"{{x: {{channel: x, statistic: {statistic}}}}}"
    (point,) = points(f"results: {{y: {{equation: x, inputs: {inputs}}}}}", [run("a", {"x": x})])
    assert point.value == pytest.approx(value, rel=1e-3)
    assert origin in point.random_part
    assert point.is_complete == ("none" not in origin)


def test_one_run_can_take_the_pooled_scatter_of_the_others():
    forces = {1: [9, 11], 2: [18, 20, 22], 3: [30]}
    runs = [steady(f"r{f}", f, conditions={"v": v}) for v, each in forces.items() for f in each]
    single = points(FORCE + "factors: [v]", runs, pooled=True)[-1]
    assert single.u_type_a == pytest.approx(math.sqrt((2 + 8) / 3))
    assert "pooled" in single.random_part


def test_a_stated_precision_is_not_counted_again_beside_the_scatter():
    description = FORCE.replace("limit95: 1%", "standard: 3, kind: precision")
    assert points(description, [steady("a", 9), steady("b", 11)])[0].u == pytest.approx(1)
    assert points(description, [steady("a", 9)])[0].u == pytest.approx(3)


def test_a_tare_window_is_subtracted_but_not_from_a_temperature():
    description = FORCE.replace(
        "results: {", "results: {T: {equation: T, inputs: {T: {channel: T}}}, "
    )
    channels = {"Fx N": np.repeat([2, 12], 500), "T degree_Celsius": np.full(1000, 15)}
    tow = run("a", channels, tare_start=0, tare_end=4, window_start=6)
    results = analyse("results", description, [tow]).values["results"]
    assert results["T"].conditions[0].value == pytest.approx(15)
    assert results["F"].conditions[0].value == pytest.approx(10)
    assert results["F"].conditions[0].u_type_b == pytest.approx(0.05)


def test_the_noise_of_a_tare_run_that_repeats_share_does_not_average_out():
    zero = 2 + np.random.default_rng(0).normal(size=1000)
    runs = [run("zero", {"Fx N": zero}), *(steady(n, 12, tare_run="zero") for n in "abcd")]
    (point,) = points(FORCE, runs)
    assert (point.repeats, point.value) == pytest.approx((4, 12 - zero.mean()))
    expected = math.sqrt(np.mean(fft.dct(zero, norm="ortho")[1:9] ** 2) / 1000)
    assert {s.name: s.u for s in point.sources}["tare run zero"] == pytest.approx(expected)


def test_a_run_that_gives_no_result_is_named_and_does_not_stop_the_others():
    gappy = run("a", {"Fx N": [10, np.nan, 10]})
    runs = [gappy, run("b", {"Fy N": [1]}), steady("c", 1, tare_run="lost")]
    outcome = analyse("results", FORCE, runs)
    assert [each.run for each in outcome.values["results"]["F"].conditions[0].runs] == ["a"]
    said = " ".join(outcome.warnings)
    assert all(part in said for part in ("1 of 3 samples", 'no channel "Fx"', '"lost" is not in'))
    with pytest.raises(RefusalError, match="lost"):
        analyse("results", FORCE, runs[2:])


def test_full_scale_follows_froude():
    description = FORCE + "factors: [speed]\nmodel: {name: hull, scale: '1:25'}"
    runs = [steady(name, f, conditions={"speed m s-1": 2}) for name, f in (("a", 9), ("b", 11))]
    (model,), (ship,) = (
        points(description, runs, full_scale=full, density_ratio=1.025) for full in (False, True)
    )
    assert ship.condition == {"speed": 10}
    assert (ship.value, ship.U) == pytest.approx(1.025 * 25**3 * np.array([10, model.U]))
    with pytest.raises(RefusalError, match="scale"):
        points(FORCE, runs, full_scale=True)


def test_monte_carlo_stands_beside_the_first_order():
    runs = [steady(f"r{i}", 10 + 0.1 * math.sin(i)) for i in range(12)]
    (point,) = points(FORCE, runs, monte_carlo=50_000)
    assert point.monte_carlo.first_order_holds
    assert point.monte_carlo.u == pytest.approx(point.u, rel=0.03)


def test_drift_shows_in_run_order_and_every_figure_draws():
    chance = np.random.default_rng(0)
    runs = [
        steady(
            f"r{20 - hour}",
            10 * (hour % 2) + 0.1 * hour + chance.normal(10, 0.05),
            conditions={"blade": ("$A_^$", "B")[hour % 2], "speed m s-1": hour % 3},
            start=f"2025-03-14T{hour:02}:00Z",
        )
        for hour in range(18)
    ]
    outcome = analyse("results", FORCE + "factors: [blade, speed]", runs)
    assert outcome.values["results"]["F"].drift.slope == pytest.approx(0.1, abs=0.01)
    assert any("drifts" in warning for warning in outcome.warnings)
    names = [figure.name for figure in outcome.figures]
    assert names == ["result-F-blade", "result-F-speed", "budget-F", "residuals-F"]
    assert all(b"<svg" in render(figure, "svg") for figure in outcome.figures)
