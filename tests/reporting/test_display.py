import pytest

from formats.facts import Condition
from reporting import display
from reporting.outcome import Column
from reporting.record import TableRecord
from reporting.signals import wording


def test_only_the_degree_of_angle_follows_its_number_without_a_space():
    assert display.condition(Condition(value=0, units="degree")) == "0°"
    assert display.quantity(-2.5, "degree", 2) == "−2.5°"
    assert wording.stated(2, 0.13, "degree") == "(2.00 ± 0.13)°"
    assert display.quantity(15, "degree_Celsius", 2) == "15 °C"


@pytest.mark.parametrize(
    ("value", "half_width", "shown"),
    [
        (101325.3149, 0.021, "101325.315"),
        (44.7612, 9.44, "44.8"),
        (-0.006871, 0.022, "−0.007"),
        (-0.0002, 0.022, "0.000"),
        (9.9996, 0.0996, "10.00"),
        (21466.0, 5636.0, "21500"),
        (1.13871e-6, 1.2e-8, "1.139 × 10⁻⁶"),
        (2.0, 1e-17, "2.000000000"),
        (3.14159, None, "3.142"),
        (3.14159, 0.0, "3.142"),
    ],
)
def test_a_value_ends_at_the_place_of_its_uncertainty(value, half_width, shown):
    columns = (Column("Mean"), Column("± at 95 %", digits=2))
    table = TableRecord(name="t", caption="", columns=columns, rows=((value, half_width),))
    assert table.shown_rows()[0][0] == shown


def test_a_key_is_a_heading_in_words_for_people_and_stays_a_key_in_files():
    table = TableRecord(name="t", caption="", columns=(Column("wave_period", "s"),), rows=())
    assert table.shown_headings() == ["Wave period (s)"]
    assert table.headings() == ["wave_period (s)"]
