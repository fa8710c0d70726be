import csv
import json
import math

import GTC
import numpy as np
import pytest
from scipy import stats

from formats.findings import RefusalError
from tankstats.uncertainty.budget import budget_of
from tankstats.uncertainty.estimate import Estimate, Source, one_part
from tests.budgets import budget, budget_record, given, published


def test_equimar_turbine_has_a_bias_limit_of_5_8_percent(shared, cli):
    printed = cli("analyze", "uncertainty", shared / "reference/turbine-budget.yaml", "--json")
    result = json.loads(printed.stdout)["values"]["results"]["CP"]
    assert (result["value"], result["bias_limit"]) == pytest.approx((0.3955, 0.0231), abs=5e-5)
    assert round(result["bias_limit_percent"], 1) == 5.8
    assert result["sources"][0]["name"] == "R: resistor tolerance"
    assert [i["relative_sensitivity"] for i in result["inputs"]] == pytest.approx(
        [2, 1, -1, -3, -2]
    )
    assert result["repeats_needed"] is None
    assert "no number of repeats" in result["advice"]
    assert "resistor" in result["advice"]


def test_gum_h1_end_gauge(shared):
    case, expected = published(shared, "gum_H1")
    inputs = {k: given(x, u, dof=dof) for k, (x, u, dof) in case["value_u_dof"].items()}
    result = budget({"l": {"equation": case["model"], "inputs": inputs}}, confidence=0.99)
    assert (result["value"], result["u"]) == pytest.approx((expected["l"], expected["u"]), abs=0.5)
    assert math.floor(result["dof"]) == expected["dof_floor"]
    assert result["U"] == pytest.approx(expected["U99"], abs=1.1)


def test_han_and_longo_by_the_classical_convention():
    def classical(size, bias, precision):
        sources = [{size: bias}, {size: precision, "kind": "precision"}]
        inputs = {"x": {"value": 1, "uncertainty": sources}}
        return budget({"r": {"equation": "x", "coverage": 2, "inputs": inputs}})

    assert classical("standard", 1.75, 1.63)["U"] == pytest.approx(4.78, abs=0.005)
    longo = classical("limit95", 6.402e-3, 8.438e-4)
    assert longo["U"] == pytest.approx(6.457e-3, abs=5e-7)
    assert longo["bias_share_percent"] == pytest.approx(98.3, abs=0.05)


def test_equimar_thrusts_and_the_real_level_of_k_2():
    record = budget_record(
        "T: {equation: T, coverage: 2, inputs: {T: {readings: [176.71, 176.75, 175.26], units: N}}}"
    )
    result = record.values["results"]["T"]
    assert result["u_type_a"] * math.sqrt(3) == pytest.approx(0.85, abs=0.005)
    assert result["statement"] == "(176.24 ± 0.98) N (k = 2, 82 %)"
    assert "only 82 %" in record.warnings[0]


def test_every_row_of_unh_rvat(shared):
    rows = [
        row
        for path in sorted((shared / "data/unh-rvat").glob("*.csv"))
        for row in csv.DictReader(path.read_text().splitlines())
    ]
    checked = 0
    for q in ("cp", "cd", "tsr"):
        keys = (f"std_{q}_per_rev", "n_revs", f"sys_unc_{q}", f"dof_{q}", f"exp_unc_{q}")
        table = np.array([[float(row[key] or "nan") for key in keys] for row in rows])
        table = table[np.isfinite(table).all(axis=1)]
        for revolutions in np.unique(table[:, 1]):
            std, _, systematic, dof, expanded = table[table[:, 1] == revolutions].T
            errors = {
                Source("random", dof=revolutions - 1): one_part(std / math.sqrt(revolutions)),
                Source("systematic", dof=8): one_part(systematic),
            }
            found = budget_of(Estimate(np.zeros(len(std)), errors))
            assert found.dof == pytest.approx(dof, rel=1e-8)
            assert found.expanded() == pytest.approx(expanded, rel=1e-8)
            checked += len(std)
    assert checked > 2.5 * len(rows) > 1000


def random_term(chance, numbers, depth):
    """An expression as text, and as GTC evaluates it."""
    if depth == 0:
        name = chance.choice(list(numbers))
        return name, numbers[name]
    (a, x), (b, y) = (random_term(chance, numbers, depth - 1) for _ in range(2))
    return [
        (f"({a} + {b})", x + y),
        (f"{a} * {b}", x * y),
        (f"({a}) / ({b})", x / y),
        (f"sqrt({a}) * (2 - sin({b}))", GTC.sqrt(x) * (2 - GTC.sin(y))),
        (f"({a})**tanh({b})", x ** GTC.tanh(y)),
        (f"(log(1 + {a}) + atan2({a}, {b}))", GTC.log(1 + x) + GTC.atan2(x, y)),
    ][chance.integers(6)]


@pytest.mark.parametrize("seed", range(40))
def test_random_budgets_agree_with_gtc(seed):
    chance, inputs, numbers = np.random.default_rng(seed), {}, {}
    for name, dof in {"a": None, "b": None, "c": 3, "d": 7.5}.items():
        value, u, width = chance.uniform((1, 0.01, 0.01), (3, 0.1, 0.1)).tolist()
        inputs[name] = given(value, u, dof=dof)
        numbers[name] = GTC.ureal(value, u, dof or math.inf, independent=bool(dof))
        if dof:
            inputs[name]["uncertainty"].append({"triangular": width})
            numbers[name] += GTC.ureal(0, GTC.type_b.triangular(width))
    r = chance.uniform(-1, 1)
    GTC.set_correlation(r, numbers["a"], numbers["b"])
    readings = (chance.normal(2, 0.1, (2, 6)) + chance.normal(0, 0.1, 6)).tolist()
    inputs |= {"e": {"readings": readings[0]}, "f": {"readings": readings[1]}}
    numbers["e"], numbers["f"] = GTC.type_a.multi_estimate_real(readings)
    text, expected = random_term(chance, numbers, 3)
    together = {"correlations": [["a", "b", r]], "simultaneous": ["e", "f"]}
    result = budget({"y": {"equation": text, "inputs": inputs, **together}})
    assert (result["value"], result["u"]) == pytest.approx((expected.x, expected.u), rel=1e-9)
    assert (result["dof"] or math.inf) == pytest.approx(expected.df, rel=1e-8)
    assert sum(source["share_percent"] for source in result["sources"]) == pytest.approx(100)


@pytest.mark.parametrize(
    ("case", "sources", "holds"),
    [
        ("9.2.2", [{"standard": 1}] * 4, True),
        ("9.2.3", [{"rectangular": math.sqrt(3)}] * 4, True),
        ("9.2.4", [{"rectangular": math.sqrt(3) * u} for u in (1, 1, 1, 10)], False),
    ],
)
def test_jcgm_101_additive_model(shared, case, sources, holds):
    model, expected = published(shared, f"jcgm101_{case}")
    inputs = {f"X{i}": {"value": 0, "uncertainty": [s]} for i, s in enumerate(sources, start=1)}
    found = budget({"Y": {"equation": model["model"], "inputs": inputs}}, monte_carlo=10**6)
    simulated, end = found["monte_carlo"], expected["q975"]
    tolerance = 0.02 if holds else 0.06
    assert simulated["u"] == pytest.approx(expected["u"], abs=tolerance)
    assert simulated["equal_tailed"] == pytest.approx([-end, end], abs=tolerance)
    assert simulated["first_order_holds"] is holds


def test_jcgm_101_mass_calibration_defeats_the_first_order(shared):
    case, expected = published(shared, "jcgm101_9.3_mass")
    inputs = {name: given(*case[name][1:]) for name in ("m", "dm")}
    for name in ("ra", "rw", "rr"):
        _, low, high = case[name]
        inputs[name] = {
            "value": (low + high) / 2,
            "uncertainty": [{"rectangular": (high - low) / 2}],
        }
    record = budget_record({"y": {"equation": case["model"], "inputs": inputs}}, monte_carlo=10**6)
    result = record.values["results"]["y"]
    found = (result["u"], result["monte_carlo"]["u"], result["monte_carlo"]["mean"])
    assert found == pytest.approx(
        [expected[k] for k in ("u_first_order", "u_mc", "mean")], abs=3e-4
    )
    assert result["monte_carlo"]["shortest"] == pytest.approx(expected["shortest95"], abs=0.005)
    assert "not to be trusted" in record.warnings[0]


@pytest.mark.parametrize(
    ("inputs", "more", "end"),
    [
        ({"x": {"value": 0, "uncertainty": [{"triangular": 1}]}}, {}, 1 - math.sqrt(0.05)),
        ({"x": {"readings": [-1, 0, 1]}}, {}, stats.t.ppf(0.975, 2) / math.sqrt(3)),
        ({"x": given(0, 1), "y": given(0, 1)}, {"correlations": [["x", "y", -0.5]]}, 1.96),
    ],
)
def test_monte_carlo_draws_from_the_stated_distribution(inputs, more, end):
    results = {"r": {"equation": "+".join(inputs), "inputs": inputs, **more}}
    simulated = budget(results, monte_carlo=200_000)["monte_carlo"]
    assert simulated["equal_tailed"] == pytest.approx([-end, end], rel=0.02)
    assert simulated["first_order_holds"]
    assert (simulated["u"] is None) == ("readings" in inputs["x"])


def test_a_shared_gain_acts_on_the_difference_of_run_and_tare():
    cell = {"limit95": "1%", "shared": "cell"}
    inputs = {k: {"value": x, "uncertainty": [cell]} for k, x in {"F": 100, "F0": 90}.items()}
    assert budget({"r": {"equation": "F - F0", "inputs": inputs}})["u"] == pytest.approx(0.05)


def test_an_input_defined_alike_in_two_results_is_one_quantity():
    def ratio(other):
        first = {"equation": "2 * x", "inputs": {"x": given(3, 0.1)}}
        return budget({"a": first, "b": {"equation": "a / x", "inputs": {"x": other}}})

    assert ratio(given(3, 0.1))["u"] == pytest.approx(0)
    assert [each["name"] for each in ratio(given(3, 0.2))["inputs"]] == ["x", "a.x"]


@pytest.mark.parametrize(
    ("result", "stated"),
    [
        (
            "equation: F * x, inputs: {F: {value: 2, units: kN}, x: {units: mm, @}}",
            "(40.0 ± 2.0) N·m",
        ),
        ("equation: x, units: mm, inputs: {x: {units: inch, @}}", "(508 ± 25) mm"),
        ("equation: sqrt(x), inputs: {x: {units: m, @}}", "(4.47 ± 0.11) m^0.5"),
        ("equation: 2 * pi * x, units: rad/s, inputs: {x: {units: rpm, @}}", "(2.09 ± 0.10) rad/s"),
        ("equation: sin(x), inputs: {x: {units: deg, @}}", "0.342 ± 0.016"),
        ("equation: x, inputs: {x: {units: degC, @}}", "(20.0 ± 1.0) °C"),
        ("equation: x, units: degF, inputs: {x: {units: degC, @}}", "(68.0 ± 1.8) °F"),
        (
            "equation: x - y, units: degC, "
            "inputs: {x: {units: degC, @}, y: {value: 5, units: degC}}",
            "(15.0 ± 1.0) °C",
        ),
        (
            "equation: fresh_water_density(x), inputs: {x: {units: degC, @}}",
            "(998.21 ± 0.21) kg/m³",
        ),
    ],
)
def test_units_are_carried_through(result, stated):
    filled = result.replace("@", "value: 20, uncertainty: [{limit95: 1}]")
    assert budget(f"r: {{coverage: 2, {filled}}}")["plus_minus"] == stated


def test_the_repeats_needed_are_the_fewest_that_reach_the_target():
    result = budget("r: {equation: x, inputs: {x: {readings: [9, 10, 11]}}}")
    enough = (m for m in range(2, 99) if stats.t.ppf(0.975, m - 1) / math.sqrt(m) <= 0.5)
    assert result["repeats_needed"] == next(enough) == 18
    assert "18 repeats (15 more)" in result["advice"]


def test_a_result_of_zero_needs_a_reference():
    result = {"equation": "x", "inputs": {"x": given(0, 0.1)}, "coverage": 2}
    assert "reference" in budget({"r": result})["advice"]
    assert budget({"r": result | {"reference": 10}})["U_percent"] == pytest.approx(2)


def test_a_channel_needs_an_expected_value():
    results = (
        "r: {equation: F, inputs: {F: {channel: Fx, units: N, uncertainty: [{standard: 1%}]}}}"
    )
    with pytest.raises(RefusalError, match="--at F=VALUE"):
        budget(results)
    assert budget(results, at=["F=50"])["u"] == pytest.approx(0.5)


@pytest.mark.parametrize("equation", ["1 / x", "sqrt(x)", "log(x)"])
def test_a_singular_point_is_refused(equation):
    with pytest.raises(RefusalError, match=r"results\.r\.equation.*no finite"):
        budget({"r": {"equation": equation, "inputs": {"x": given(0, 1)}}})


def test_monte_carlo_keeps_the_covariance_of_simultaneous_readings():
    x, y = np.random.default_rng(0).normal(size=(2, 500))
    inputs = {"a": {"readings": (9 * x + y).tolist()}, "b": {"readings": (9 * x).tolist()}}
    results = {"r": {"equation": "a - b", "inputs": inputs, "simultaneous": ["a", "b"]}}
    simulated = budget(results, monte_carlo=50_000)["monte_carlo"]
    assert simulated["u"] == pytest.approx(stats.sem(y), rel=0.02)
