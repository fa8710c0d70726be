import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.mathtext import MathTextParser

from tankstats.equations.evaluation import differentiate, evaluate
from tankstats.equations.latex import equation_latex
from tankstats.equations.operations import FUNCTIONS
from tankstats.equations.parser import parse
from tankstats.equations.tree import EquationError

ARGUMENTS = {
    "temperature": 289.0,
    "Reynolds number": 5e6,
    "blockage ratio": 0.1,
    "density of the weight": 8000.0,
}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 + 3 * 4", 14),
        ("-2**2", -4),
        ("2**-1", 0.5),
        ("2^3^2", 512),
        ("8 / 4 / 2", 1),
        ("1 - 2 - 3", -4),
        ("lambda * .5e1", 15),
        ("cos(pi)", -1),
    ],
)
def test_precedence_is_that_of_mathematics(text, value):
    assert evaluate(parse(text), {"lambda": 3}) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("9**9**9", "»9**9**9«"),
        ("x.real", "».«"),
        ("open('f')", "»'«"),
        ("eval(x)", "»eval«"),
        ("x[0]", "»[«"),
        ("x if y else z", "»if«"),
        ("2 x", "»x«"),
        ("(x + 1", "closing bracket"),
        ("x +", "missing"),
        ("", "missing"),
        ("1 / 0", "»1 / 0«"),
        ("sqrt(x, y)", "sqrt(x)"),
        ("(" * 200 + "x" + ")" * 200, "nested"),
        ("+".join("x" * 500), "operations"),
        ("x" * 5000, "longer"),
    ],
)
def test_all_but_bounded_arithmetic_is_refused_with_its_place(text, shown):
    with pytest.raises(EquationError) as refusal:
        parse(text)
    assert shown in str(refusal.value)


@given(st.text("xy019.e+-*/^(), pisqrt", max_size=20))
def test_any_text_is_parsed_or_refused(text):
    try:
        equation = parse(text)
    except EquationError as refusal:
        assert "At character" in str(refusal)  # noqa: PT017
    else:
        MathTextParser("path").parse(f"${equation_latex('y', equation)}$")


@pytest.mark.parametrize("function", FUNCTIONS)
def test_derivatives_agree_with_differences_and_the_call_can_be_typeset(function):
    parameters = FUNCTIONS[function].parameters
    at = {f"x{i}": ARGUMENTS.get(name, 0.4 + 0.3 * i) for i, name in enumerate(parameters)}
    equation = parse(f"{function}({', '.join(at)})")
    _, derivatives = differentiate(equation, at)
    for name, x in at.items():
        above, below = (evaluate(equation, at | {name: x * (1 + h)}) for h in (1e-5, -1e-5))
        assert derivatives[name] == pytest.approx((above - below) / (2e-5 * x), rel=1e-5, abs=0)
    MathTextParser("path").parse(f"${equation_latex('my $result', equation)}$")


def test_a_name_used_twice_and_a_variable_exponent():
    _, derivatives = differentiate(parse("x**y / x"), {"x": np.array([2.0]), "y": 3})
    assert (derivatives["x"], derivatives["y"]) == pytest.approx((4, 4 * math.log(2)))


@pytest.mark.parametrize(
    ("text", "shown"), [("1 + 1 / (x - 2)", "»1 / (x - 2)«"), ("fresh_water_density(x)", "0 to 40")]
)
def test_an_operation_with_no_value_is_pointed_at(text, shown):
    with pytest.raises(EquationError) as refusal:
        differentiate(parse(text), {"x": 2})
    assert shown in str(refusal.value)
