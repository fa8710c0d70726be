"""Slips that leave no scatter between repeats, and so must be refused or remarked on."""

from dataclasses import replace

import numpy as np
import pytest

from formats.findings import RefusalError
from formats.recording import Axis
from tests.budgets import analyse, budget, run

SECONDS = np.arange(6000) / 100
NOISE = np.random.default_rng(0).normal(size=6000)
STEP = np.repeat([2, 12], 3000) + 0.01 * NOISE


def force(more="", limit="1%"):
    given = f"{{channel: Fx, uncertainty: [{{limit95: {limit}}}], {more}}}"
    return f"results: {{F: {{equation: F, inputs: {{F: {given}}}}}}}\n"


def steady(name, value, units="N", **facts):
    return run(name, {f"Fx {units}": np.full(20, value)}, **facts)


def point(outcome, name="F"):
    return outcome.values["results"][name].conditions[0]


@pytest.mark.parametrize(
    ("first", "second", "limit"),
    [("kN", "N", 0.2), ("rpm", "rad s-1", "1%"), ("K", "degree_Celsius", "1%")],
)
def test_no_meaning_depends_on_which_run_comes_first(first, second, limit):
    with pytest.raises(RefusalError, match="Give this input units"):
        analyse("results", force(limit=limit), [steady("a", 1, first), steady("b", 1, second)])


def test_with_units_on_the_input_the_runs_may_differ():
    found = point(
        analyse("results", force("units: N", 0.2), [steady("a", 0.01, "kN"), steady("b", 12)])
    )
    assert (found.value, found.u_type_b) == pytest.approx((11, 0.1))


def test_a_run_of_unknown_units_is_not_taken_to_have_those_of_the_others():
    outcome = analyse("results", force(), [steady("a", 0.01, "unknown"), steady("b", 12)])
    assert point(outcome).value == 12
    assert "unit of Fx in a is unknown" in outcome.values["left_out"][0]["reason"]


def test_a_description_does_not_make_an_input_another_quantity():
    speed = "value: 2, uncertainty: [{standard: 1%}]"
    found = budget(
        f"a: {{equation: V**2, inputs: {{V: {{long_name: Speed, {speed}}}}}}}\n"
        f"b: {{equation: a / V, inputs: {{V: {{{speed}}}}}}}"
    )
    assert found["u"] == pytest.approx(0.02)
    assert [each["long_name"] for each in found["inputs"]] == ["Speed"]


@pytest.mark.parametrize(("equation", "is_remarked"), [("a / U", True), ("2 * U", False)])
def test_one_channel_under_two_names_is_remarked_where_they_meet(equation, is_remarked):
    speed = "{channel: Fx, uncertainty: [{standard: 1%}]}"
    description = f"""
        results:
          a: {{equation: V, inputs: {{V: {speed}}}}}
          b: {{equation: {equation}, inputs: {{U: {speed}}}}}"""
    said = analyse("results", description, [steady("a", 1), steady("b", 2)]).warnings
    assert any("same quantity as V of a" in warning for warning in said) == is_remarked


@pytest.mark.parametrize(("heading", "is_remarked"), [("a", True), ("a degree", False)])
def test_an_angle_without_a_unit_is_remarked(heading, is_remarked):
    description = "results: {y: {equation: sin(a), inputs: {a: {condition: a}}}}"
    said = analyse("results", description, [steady("a", 1, conditions={heading: 30})]).warnings
    assert any("taken in radians" in warning for warning in said) == is_remarked


@pytest.mark.parametrize(
    ("values", "facts", "doubt"),
    [
        (np.minimum(10 + NOISE, 10.3), {}, "clipped samples"),
        (np.where(SECONDS == 7, -9999, 10 + NOISE), {}, "spikes"),
        (STEP, {"tare_start": 0, "tare_end": 20}, "overlaps the tare"),
        (10 + NOISE, {"window_start": 40, "window_end": 100}, "only a part of the window"),
        (STEP, {"tare_start": 0, "tare_end": 20, "window_start": 35, "window_end": 60}, None),
    ],
)
def test_a_faulty_record_is_named(values, facts, doubt):
    said = analyse("results", force(), [run(n, {"Fx N": values}, **facts) for n in "ab"]).warnings
    assert [w.startswith("Runs a and b: ") and doubt in w for w in said] == [True] * bool(doubt)


@pytest.mark.parametrize(("period", "is_remarked"), [(1.003, True), (1.0002, False), (0.5, False)])
def test_an_amplitude_at_a_period_that_is_slightly_off_is_remarked(period, is_remarked):
    runs = [run(n, {"Fx N": np.cos(2 * np.pi * SECONDS / period) + 0.1 * NOISE}) for n in "ab"]
    outcome = analyse("results", force("statistic: amplitude, period: 1"), runs)
    said = outcome.warnings
    assert any("about 1.003 s, 0.3 % longer" in each for each in said) == is_remarked == bool(said)
    assert ("doubts about 2 runs" in outcome.conclusion) == is_remarked


def test_a_density_ratio_at_model_scale_is_not_dropped_unremarked():
    outcome = analyse("results", force(), [steady("a", 1), steady("b", 2)], density_ratio=1.025)
    assert "at model scale" in outcome.warnings[0]


def test_a_period_in_seconds_needs_time():
    timed = run("a", {"Fx N": np.cos(2 * np.pi * SECONDS)})
    recording = replace(timed.recording, axes=(Axis(None, timed.recording.channels),))
    with pytest.raises(RefusalError, match="no time"):
        analyse(
            "results",
            force("statistic: amplitude, period: 10"),
            [replace(timed, recording=recording)],
        )


def test_one_speed_in_two_units_does_not_become_two_conditions_unremarked():
    runs = [steady("a", 1, conditions={"v m s-1": 1}), steady("b", 1, conditions={"v knot": 1.944})]
    assert "1 and 1.00008" in analyse("results", force() + "factors: [v]", runs).warnings[0]


def test_a_tow_that_lends_its_tare_is_not_dropped_unremarked():
    facts = {"tare_start": 0, "tare_end": 20, "window_start": 35}
    runs = [run("a", {"Fx N": STEP}, **facts), run("b", {"Fx N": STEP}, tare_run="a", **facts)]
    assert "Run a has a window and a tare" in analyse("results", force(), runs).warnings[0]


def test_full_scale_says_what_it_does_not_scale_and_scales_the_reference():
    description = """
        model: {name: hull, scale: '1:4'}
        factors: [v]
        results:
          F: {equation: F * ittc57(1e6), reference: 2, inputs: {F: {channel: Fx}}}"""
    outcome = analyse(
        "results", description, [steady("a", 1, conditions={"v": 1})], full_scale=True
    )
    said = " ".join(outcome.warnings)
    assert "v has no unit" in said
    assert "F rests on viscosity" in said
    assert "reference value, 128" in outcome.tables[0].caption


def test_an_operating_point_is_not_given_in_two_units_at_once():
    results = {
        name: {"equation": "V", "inputs": {"V": {"condition": "speed", "units": units}}}
        for name, units in (("a", "m/s"), ("b", "knot"))
    }
    with pytest.raises(RefusalError, match="different units"):
        budget(results, at=["V=1.5"])
