import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tankstats.errors import MethodError
from tankstats.validation import grid_convergence, judge, spacing


def named(node, name):
    if isinstance(node, dict) and node.get("name") == name:
        return node
    children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return next(filter(None, (named(child, name) for child in children)), None)


@pytest.mark.parametrize("name", ["celik2008_gci_1", "celik2008_gci_2"])
def test_celik_2008_table_1(shared, name):
    case = named(json.loads((shared / "reference/cases.json").read_text()), name)
    solutions, r21, r32 = (case["inputs"][key] for key in ("phi_fine_first", "r21", "r32"))
    found = grid_convergence(solutions, [1, r21, r21 * r32])
    index = 100 * found.uncertainty / solutions[0]
    for key, value in {"p": found.order, "ext": found.extrapolated, "gci_pct": index}.items():
        assert value == pytest.approx(case["expected"][key], abs=case["tolerance"]["abs"][key])


@given(st.floats(0.5, 4), st.floats(1.1, 3), st.floats(1.1, 3), st.sampled_from([1, -1]))
def test_an_error_of_one_power_of_the_spacing_is_recovered(order, r21, r32, sign):
    spacings = [r21 * r32, 1, r21]
    found = grid_convergence([7 + sign * 0.01 * h**order for h in spacings], spacings)
    assert (found.order, found.extrapolated) == pytest.approx((order, 7), rel=1e-7)
    assert found.uncertainty == pytest.approx(1.25 * 0.01, rel=1e-6)
    assert found.behaviour == "monotonic"


def test_an_oscillation_that_dies_away_has_an_order():
    found = grid_convergence([1.0, 1.1, 0.7], [1, 2, 4])
    assert (found.behaviour, found.order) == ("oscillatory", pytest.approx(2))


@pytest.mark.parametrize(
    ("solutions", "spacings", "said"),
    [
        ([1.0, 1.4, 1.5], [1, 2, 4], "diverge"),
        ([1.0, 1.4, 1.3], [1, 2, 4], "diverge"),
        ([1.0, 1.1, 1.25], [1, 1.2, 4], "diverge"),
        ([1.0, 1.0, 1.5], [1, 2, 4], "same value"),
        ([1.0, 1 + 1e-14, 9.0], [1, 2, 4], "faster than any scheme"),
        ([1.0, 1.1, 1.5], [1, 2, 2], "different"),
    ],
)
def test_grids_that_show_no_convergence_give_no_uncertainty(solutions, spacings, said):
    with pytest.raises(MethodError, match=said):
        grid_convergence(solutions, spacings)


def test_spacing_halves_with_eight_times_the_cells_in_space_or_four_in_a_plane():
    assert spacing(1000, 3) / spacing(8000, 3) == pytest.approx(2)
    assert spacing(1000, 2) / spacing(4000, 2) == pytest.approx(2)


def test_the_error_must_be_less_than_the_validation_uncertainty():
    verdicts = [judge(100, simulated, 3, 4) for simulated in (104, 105, 94)]
    assert [(v.error, v.uncertainty, v.validated) for v in verdicts] == [
        (-4, 5, True),
        (-5, 5, False),
        (6, 5, False),
    ]
