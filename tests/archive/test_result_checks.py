import pytest

from archive.result_checks import check_results
from tests.budgets import specs
from tests.deposits import write_deposit

CHANNELS = {"Fx": "N", "T": "degree_Celsius", "n": "rpm", "old": "unknown"}
CONDITIONS = {"speed": "m s-1", "period": "s"}
X = "x: {value: 1, uncertainty: [{standard: 1}]}"
Y, Z = X.replace("x:", "y:"), X.replace("x:", "z:")


@pytest.mark.parametrize(
    ("result", "place", "said"),
    [
        ("equation: rho * 2, inputs: {rhoo: {value: 1}}", "equation", 'Did you mean "rhoo"'),
        ("equation: r + 1", "equation", "neither an input nor another result"),
        ("equation: 9**9**9", "equation", "too large"),
        ("equation: F + V, inputs: {F: {channel: Fx}, V: {condition: speed}}", "equation", "in N"),
        ("equation: log(F), inputs: {F: {channel: Fx}}", "equation", "pure number"),
        ("equation: T * T, inputs: {T: {channel: T}}", "equation", "natural zero"),
        ("equation: F, units: W, inputs: {F: {channel: Fx}}", "units", "cannot be stated in W"),
        ("equation: T, units: degC, inputs: {T: {value: 290, units: K}}", "units", "Write K"),
        ("equation: F, inputs: {F: {channel: Fy}}", "inputs.F", 'channel "Fy"'),
        ("equation: F, inputs: {F: {channel: Fx, units: m}}", "inputs.F", "cannot be converted"),
        ("equation: F, inputs: {F: {channel: old}}", "inputs.F", "unknown"),
        ("equation: F, inputs: {F: {value: 1, units: blip}}", "inputs.F", "not a unit"),
        ("equation: F, inputs: {F: {value: 1, units: dB}}", "inputs.F", "linear"),
        ("equation: n, units: rad/s, inputs: {n: {channel: n}}", "units", "differ by 2π"),
        ("equation: w, units: rpm, inputs: {w: {value: 1, units: rad/s}}", "units", "differ by 2π"),
        ("equation: '1', period: speed", "period", "cannot be in m/s"),
        (f"equation: x, inputs: {{{X}}}, simultaneous: [x]", "simultaneous", "with readings"),
        (
            "equation: x * y, inputs: {x: {readings: [1, 2]}, y: {readings: [1, 2, 3]}}, "
            "simultaneous: [x, y]",
            "simultaneous",
            "equal in number",
        ),
        (
            f"equation: x * y, inputs: {{{X}, y: {{readings: [1, 2]}}}}, "
            "correlations: [[x, y, .5]]",
            "correlations",
            "finite degrees of freedom",
        ),
        (f"equation: x * y, inputs: {{{X}, {Y}}}, correlations: [[x, y, 2]]", "correlations", "-1"),
        (
            f"equation: x * y * z, inputs: {{{X}, {Y}, {Z}}}, "
            "correlations: [[x, y, .9], [y, z, .9], [x, z, -.9]]",
            "correlations",
            "at once",
        ),
        (
            "equation: x, inputs: {x: {value: 1, uncertainty: "
            "[{standard: 1, shared: a}, {rectangular: 1, shared: a}]}}",
            "inputs.x",
            "one error",
        ),
    ],
)
def test_a_fault_is_placed_at_its_key(result, place, said):
    (finding,) = check_results(specs(f"r: {{{result}}}"), CHANNELS, CONDITIONS)
    assert (finding.severity, finding.place) == ("error", f"results.r.{place}")
    assert said in finding.message


def test_results_may_not_use_one_another_in_a_circle():
    (finding,) = check_results(specs("{a: {equation: b}, b: {equation: a + 1}}"), None, None)
    assert "a → b → a" in finding.message


def test_before_any_run_only_what_is_known_is_checked():
    results = specs("r: {equation: F + V, inputs: {F: {channel: a}, V: {condition: b}}}")
    assert check_results(results, None, None) == []
    stated = "r: {equation: F + V, inputs: {F: {channel: a, units: N}, V: {value: 1, units: m}}}"
    assert [finding.code for finding in check_results(specs(stated), None, None)] == [
        "bad-equation"
    ]


def test_an_unused_input_and_an_angular_speed_in_turns_are_doubted():
    results = specs("r: {equation: omega, inputs: {omega: {channel: n}, spare: {value: 1}}}")
    found = [(each.severity, each.code) for each in check_results(results, CHANNELS, CONDITIONS)]
    assert found == [("warning", "unused-input"), ("warning", "turns")]


def test_ingest_refuses_a_bad_equation_with_its_line_and_stores_nothing(archive, folder, cli):
    write_deposit(folder, "results:\n  r:\n    equation: F + 1\n    inputs: {F: {channel: Fx}}\n")
    assert "line 7 (results.r.equation)" in cli("ingest", folder, status=1).output
    assert archive.campaign_ids() == []
