import math

import pytest

from tankstats.errors import MethodError
from tankstats.statement import state


@pytest.mark.parametrize(
    ("value", "uncertainty", "text"),
    [
        (0.715417, 0.014357, "0.715 ± 0.014"),
        (1.23456, 0.0996, "1.23 ± 0.10"),
        (12345.6, 234, "12350 ± 230"),
        (-0.0004, 0.05, "0.000 ± 0.050"),
        (-2.5, 0.1, "-2.50 ± 0.10"),
        (0.0041234, 0.0000312, "0.004123 ± 0.000031"),
        (1.1386e-6, 1.23e-8, "(1.139 ± 0.012) × 10⁻⁶"),
        (5.4321e6, 4.4e4, "(5.432 ± 0.044) × 10⁶"),
        (50000838.2, 92.6, "50000838 ± 93"),
        (9.82, 0, "9.82 ± 0"),
    ],
)
def test_uncertainty_has_two_digits_and_the_value_ends_at_the_same_place(value, uncertainty, text):
    assert str(state(value, uncertainty)) == text


def test_gum_7_2_4_mass_standard():
    assert state(100.02147, 0.00079).with_units("g") == "(100.02147 ± 0.00079) g"


def test_what_is_not_a_number_is_not_stated():
    with pytest.raises(MethodError):
        state(math.nan, 1)
